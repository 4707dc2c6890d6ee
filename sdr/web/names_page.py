"""The Names page: which names need fixing, and one decision for each."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response

from sdr.archive import Archive
from sdr.errors import QueryError, StaleHit
from sdr.name_results import Respelling
from sdr.names.operations import names_of
from sdr.reports import RepairReport
from sdr.web.access import require_writer
from sdr.web.pages import just_done
from sdr.web.parameters import Asked, Served
from sdr.web.rendering import render

router = APIRouter(include_in_schema=False)
_REFRESH_SECONDS = 2
_CHANGED = "This name has changed since it was shown. Nothing was written: look at it again."


@router.get("/names")
def names(
    request: Request,
    archive: Served,
    asked: Asked,
    every: bool = False,
    run: int | None = None,
    held: int = 0,
) -> HTMLResponse:
    if (share := request.app.state.names.progress()) is not None:
        response = render(request, "names_waiting.html", asked=asked, share=share)
        response.headers["Refresh"] = str(_REFRESH_SECONDS)
        return response
    size = asked.page_size
    found = archive.in_turn(
        lambda opened: opened.names(doubtful=not every, limit=asked.page * size)
    )
    pages = max(1, -(-found.total // size))
    page = min(asked.page, pages)
    return render(
        request,
        "names.html",
        asked=asked,
        found=found,
        rows=found.names[(page - 1) * size :],
        page=page,
        pages=pages,
        every=every,
        done=just_done(archive, run),
        held=held,
    )


@router.post("/names", dependencies=[Depends(require_writer)])
def respell(
    request: Request,
    archive: Served,
    asked: Asked,
    accept: Annotated[str, Form()],
    mentions: Annotated[int, Form()],
    spelling: Annotated[str, Form()] = "",
    form: Annotated[list[int] | None, Form()] = None,
    every: bool = False,
) -> Response:
    """`form` numbers the ticked forms. `mentions` shows that the name is still as it was shown."""

    def decide(opened: Archive) -> RepairReport:
        found = names_of(opened._registrar(), None, only={accept})
        if [name.mentions for name in found] != [mentions]:
            raise StaleHit(_CHANGED)
        leave = [each.heard for at, each in enumerate(found[0].forms) if at not in (form or ())]
        return opened.respell([Respelling(found[0], spelling, leave)])

    if not spelling.strip():
        raise QueryError("The spelling is empty. Type the name as it should be written.")
    if request.app.state.names.progress() is not None:
        raise StaleHit(_CHANGED)
    report = archive.in_turn(decide, writes=True)
    if report.held and not report.run:
        raise QueryError(f"{report.held[0].reason} Nothing was written.")
    link = asked.link("/names", every=every or None, run=report.run, held=len(report.held) or None)
    return RedirectResponse(link, 303)
