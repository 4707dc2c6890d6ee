"""What the pages' forms send. Each answer leads back to a page, so none of them needs script."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response

from sdr.errors import QueryError
from sdr.web.access import Access, require_writer
from sdr.web.parameters import Asked, Served, Viewed
from sdr.web.rendering import render
from sdr.web.schemas import Replacement

router = APIRouter(include_in_schema=False)
Back = Literal["/", "/transcript", "/history", "/names"]
Field = Annotated[str | None, Form()]


@router.post("/review", dependencies=[Depends(require_writer)])
def review(
    archive: Served,
    asked: Asked,
    back: Back = "/",
    word: int | None = None,
    accept: Field = None,
    reject: Field = None,
    reword: Field = None,
    text: Annotated[str, Form()] = "",
) -> Response:
    report = archive.review(
        asked.question(),
        asked.narrowing(),
        accept=[accept] if accept else [],
        reject=[reject] if reject else [],
        reword={reword: text} if reword else {},
    )
    place = "" if word is None else "#at"
    link = asked.link(back, word=word, run=report.run, held=len(report.held) or None)
    return RedirectResponse(link + place, 303)


@router.post("/replace", dependencies=[Depends(require_writer)])
def replace(
    archive: Served,
    asked: Asked,
    heard: Annotated[str, Form()],
    text: Annotated[str, Form()] = "",
    recording: Field = None,
    word: Annotated[int | None, Form(ge=0)] = None,
    match_case: Annotated[bool, Form()] = False,
    remove: Field = None,
) -> Response:
    """One word, which leads back to its transcript, or all, which leads to the run's changes."""
    stated = Replacement(
        heard=heard,
        text="" if remove else text,
        recording=recording,
        word=word,
        match_case=match_case,
    )
    report = archive.in_turn(stated.carry_out, writes=True)
    if report.notes or (report.held and not report.repairs):
        raise QueryError(" ".join(report.notes) or f"{report.held[0].reason} Nothing was written.")
    if word is not None:
        link = asked.link("/transcript", recording=recording, word=word, edit=True, run=report.run)
        return RedirectResponse(link + "#at", 303)
    return RedirectResponse(
        asked.link("/changes" if report.run else "/history", run=report.run), 303
    )


@router.post("/undo", dependencies=[Depends(require_writer)])
def undo(
    archive: Served,
    asked: Asked,
    view: Viewed,
    run: Annotated[int, Form()],
    back: Back = "/",
    edit: bool = False,
) -> Response:
    link = asked.link(back, edit=edit or None, run=archive.undo(run).number, **view.parameters)
    return RedirectResponse(link, 303)


@router.post("/undo/name", dependencies=[Depends(require_writer)])
def undo_name(archive: Served, asked: Asked, name: Annotated[str, Form()] = "") -> Response:
    undone = archive.in_turn(lambda opened: opened.undo_name(name), writes=True)
    return RedirectResponse(asked.link("/history", undone=undone.name), 303)


@router.get("/unlock")
def ask_for_token(request: Request, asked: Asked) -> HTMLResponse:
    return render(request, "unlock.html", asked=asked, refused=False)


@router.post("/unlock")
def unlock(request: Request, asked: Asked, token: Annotated[str, Form()] = "") -> Response:
    access: Access = request.app.state.access
    if not access.is_token(token.strip()):
        return render(request, "unlock.html", 403, asked=asked, refused=True)
    response = RedirectResponse(asked.link(), 303)
    is_encrypted = request.url.scheme == "https"
    response.set_cookie(*access.cookie(), httponly=True, samesite="lax", secure=is_encrypted)
    return response
