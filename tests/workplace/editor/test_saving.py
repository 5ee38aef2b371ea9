"""Saving, through the editor's own server on loopback."""

import asyncio
import os
from urllib.parse import urlsplit

import aiohttp
import pytest

from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput
from stavedlo.workplace.editor import server
from stavedlo.workplace.editor.merging import SET_ASIDE, merge
from stavedlo.workplace.editor.station_file import StationFile
from stavedlo.workplace.panel import hosting
from stavedlo.workplace.panel.access import Access, Address
from support import PATIENCE_S

TEXT = 'name = "Žďár"  # kolej 1 – vlevo\nspeed = 80\n\ntracks = ["@W W1 L> 1K |"]\n'


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.toml").write_text(TEXT, encoding="utf-8")
    return tmp_path / "a.toml"


def served(name, check):
    async def main():
        async with (
            asyncio.timeout(PATIENCE_S),
            server.listening(StationFile(name), Address("127.0.0.1", 0)) as (url, *_),
            aiohttp.ClientSession(f"http://{urlsplit(url).netloc}") as http,
        ):

            async def ask(job, **request):
                async with http.post(f"/{job}", json=request) as response:
                    return await response.json()

            await check(ask, http)

    asyncio.run(main())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_a_file_keeps_its_encoding_line_ends_comments_and_mode_and_gets_no_neighbour(file, encoding):
    file.write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    file.chmod(0o640)
    own = StationFile("a")
    assert own.save(own.read().replace("80", "60"), own.read())
    assert file.read_bytes() == TEXT.replace("80", "60").replace("\n", "\r\n").encode(encoding)
    assert os.listdir() == ["a.toml"] and (os.name == "nt" or file.stat().st_mode & 0o777 == 0o640)


def test_a_letter_that_the_code_page_lacks_makes_the_file_utf_8(file):
    file.write_bytes(TEXT.encode("cp1250"))
    own = StationFile("a.toml")
    assert own.save(own.read() + "# →\n", own.read()) and file.read_text("utf-8") == TEXT + "# →\n"


def test_a_disk_that_fails_leaves_the_old_file_whole(file, monkeypatch):
    def fail(handle):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    own = StationFile("a.toml")
    with pytest.raises(BadInput, match="No space"):
        own.save("name = 1", own.read())
    assert (file.read_text("utf-8"), os.listdir()) == (TEXT, ["a.toml"])


def test_a_shipped_name_starts_a_copy_and_a_missing_folder_is_an_error(file):
    original = (shipped.ROOT / "stations/oval.toml").read_text("utf-8")
    own = StationFile("oval")
    assert (own.first_text, own.read()) == (original, None) and own.save("# mine\n", None)
    assert (file.parent / "oval.toml").read_text() == "# mine\n" != StationFile("bilina").first_text
    for name in ("no/such.toml", "."):
        with pytest.raises(BadInput):
            StationFile(name)


def test_a_change_from_outside_is_never_saved_over_but_merged(file):
    async def check(ask, http):
        base = (await ask("open"))["base"]
        ours = base.replace("1K", "Main")
        assert await ask("sync", text=ours, base=base) == {}
        file.write_text(TEXT.replace("80", "60"), encoding="utf-8")
        merged = await ask("save", text=ours, base=base)
        assert "is_saved" not in merged and "Main" not in file.read_text("utf-8")
        assert (await ask("save", text=merged["text"], base=merged["base"]))["is_saved"]
        assert file.read_text("utf-8") == TEXT.replace("80", "60").replace("1K", "Main")

    served("a.toml", check)


def test_a_file_that_appears_meanwhile_is_not_overwritten(file):
    async def check(ask, http):
        assert (await ask("open"))["base"] is None
        file.rename("new.toml")
        assert (await ask("save", text='name = "B"\n', base=None))["has_clash"]
        assert (file.parent / "new.toml").read_text("utf-8") == TEXT

    served("new", check)


@pytest.mark.parametrize(
    ("ours", "theirs", "wanted"),
    [
        ("a B c", "a b C", "a B C"),
        ("x a b c", "a b", "x a b"),
        ("a B c", "a B c", "a B c"),
        ("a X c", "a Y c", "a Y #X c"),
        ("a X c", "a c", "a #X c"),
        ("a c", "a Y c", "a Y c"),
    ],
)
def test_lines_are_merged_and_in_a_clash_neither_side_is_lost(ours, theirs, wanted):
    merged = merge(*(text.replace(" ", "\n") for text in ("a b c", ours, theirs)))
    assert merged.text == wanted.replace(" ", "\n").replace("#", SET_ASIDE)


def test_only_its_own_page_may_save(file):
    async def check(ask, http):
        request = {"text": "gone", "base": (await ask("open"))["base"]}
        for headers, status in (
            ({"Origin": "http://example.invalid"}, 403),
            ({"Host": "example.invalid"}, 403),
            ({"Content-Type": "text/plain"}, 415),
        ):
            assert (await http.post("/save", json=request, headers=headers)).status == status
        assert (await http.post("/save", json=request | {"file": "b.toml"})).status == 400
        assert await ask("save", path="/elsewhere/b.toml", **request) == {"refusal": "other_file"}
        assert (await http.get("/a.toml")).status == (await http.get("/save")).status == 404

    served("a.toml", check)
    assert (file.read_text("utf-8"), os.listdir()) == (TEXT, ["a.toml"])


def test_any_address_but_loopback_needs_the_token(file, monkeypatch):
    # It is told that it listens everywhere, and really listens on loopback alone.
    monkeypatch.setattr(hosting, "Access", lambda bound: Access(Address("0.0.0.0", bound.port)))

    async def check(ask, http):
        assert (await http.post("/open", json={})).status == (await http.get("/try/")).status == 403

    served("a.toml", check)
