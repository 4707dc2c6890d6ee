import csv
import io
from pathlib import Path

import pytest

from sdr import QueryError
from sdr.web.access import access_for

TOKEN = "sixteen-letters-or-more"


def accept(client, **headers):
    form = client.get("/api/search?q=Khartoum").json()["heard_as"][0]["id"]
    by_api = client.post("/api/review?q=Khartoum", json={"accept": [form]}, headers=headers)
    return by_api.status_code


def test_only_its_own_names_are_answered(client):
    def status(host):
        return client.get("/", headers={"Host": host}).status_code

    assert {*map(status, ["localhost:80", "LOCALHOST.", "127.0.0.1", "[::1]:8000"])} == {200}
    others = ["other.example", "localhost.other.example", "localhost@other.example", "192.0.2.1"]
    assert {*map(status, others)} == {400}


def test_other_sites_cannot_write(client, standing):
    for origin in "https://other.example", "null", "http://127.0.0.1:1":
        assert accept(client, Origin=origin) == 403
        assert client.post("/undo", data={"run": 1}, headers={"Origin": origin}).status_code == 403
    assert accept(client, **{"Sec-Fetch-Site": "same-site"}) == 403
    assert standing() == (0, 0)
    assert accept(client, Origin=str(client.base_url).rstrip("/")) == 200
    assert client.post("/api/undo", content=iter([b"{}"])).status_code == 411
    assert client.post("/api/undo", content=b" " * 1_000_001).status_code == 413


def test_read_only_turns_writing_off(serve, news, standing):
    client = serve(news, access_for("127.0.0.1", "127.0.0.1", [], True, TOKEN))
    assert accept(client, Authorization=f"Bearer {TOKEN}") == 403
    for address in "/review?q=Khartoum", "/undo", "/api/undo", "/unlock":
        assert client.post(address, data={"run": 1, "token": TOKEN}).status_code == 403
    page = client.get("/?q=Khartoum").text
    assert "Heard as" in page
    assert 'method="post"' not in page
    assert standing() == (0, 0)


def test_beyond_loopback_there_is_always_a_token():
    assert access_for("::1", "localhost", [], False, None).token is None
    everywhere = access_for("0.0.0.0", "0.0.0.0", [], False, None)
    proxied = access_for("127.0.0.1", "127.0.0.1", ["Radio.example:443"], False, None)
    assert len({None, everywhere.token, proxied.token}) == 3
    assert everywhere.knows("192.0.2.1:8000")
    assert proxied.knows("radio.example")
    assert not everywhere.knows("radio.example")
    with pytest.raises(QueryError, match="16 or more"):
        access_for("0.0.0.0", "0.0.0.0", [], False, "short")


def test_the_token_unlocks_writing(serve, news, standing):
    client = serve(news, access_for("127.0.0.1", "127.0.0.1", ["radio.example"], False, TOKEN))
    assert accept(client) == accept(client, Authorization="Bearer wrong") == 401
    assert client.post("/review?q=Khartoum", data={"accept": "a"}).status_code == 401
    assert client.post("/unlock", data={"token": "é"}).status_code == 403
    assert 'name="accept"' not in client.get("/?q=Khartoum").text
    assert accept(client, Authorization=f"Bearer {TOKEN}") == 200

    cookie = client.post("/unlock", data={"token": TOKEN}).headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert TOKEN not in cookie
    assert 'name="accept"' in client.get("/?q=Khartoum").text
    assert client.post("/undo", data={"run": 1}).status_code == 303
    assert standing() == (0, 0)


def test_only_a_recordings_own_media_is_served(client, news):
    sound = Path(news.info().recordings[0].source).with_suffix(".wav")
    part = client.get("/api/media?recording=2024-03-01-news", headers={"Range": "bytes=0-3"})
    assert (part.status_code, part.content) == (206, b"RIFF")
    sound.with_stem("stray").write_bytes(b"RIFF")
    for name in "notes", "stray", str(sound), "../2024-03-01-news", "\0":
        assert client.get("/api/media", params={"recording": name}).status_code == 404
    assert client.get("/static/%2e%2e/app.py").status_code == 404


def test_text_stays_text_in_downloads(serve, archive_of):
    name = '=Zoë"; x\u202e'
    client = serve(archive_of({"a.csv": 'recording,text\n"=Zoë""; x\u202e",=SUM(A1) talks\n'}))
    table = client.get("/api/hits.csv", params={"q": "@talks\r\nSet-Cookie: ../a"})
    (row,) = csv.DictReader(io.StringIO(table.content.decode("utf-8-sig")))
    assert [row[column][:2] for column in ("query", "recording", "snippet")] == ["'@", "'=", "'="]
    assert 'filename="_talks_Set-Cookie_.._a_hits.csv";' in table.headers["content-disposition"]
    export = client.get("/api/export", params={"recording": name, "format": "text"})
    assert export.headers["content-disposition"] == (
        "attachment; filename=\"_Zo_x_.txt\"; filename*=UTF-8''%3DZo%C3%AB_%3B%20x%EF%BF%BD.txt"
    )
    assert "\u202e" not in client.get("/?q=talks").text
