import zipfile

import pytest

from wartable.formats.errors import WartableError
from wartable.formats.pie import game
from wartable.formats.pie.stats import Stats


def make_wz(path, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def test_multiplayer_data_outranks_the_campaigns_in_any_letter_case(tmp_path):
    make_wz(tmp_path / "base.wz", {"structs/hq.pie": "base", "texpages/Page-1.PNG": "page"})
    make_wz(tmp_path / "mp.wz", {"structs/hq.pie": "mp"}, zipfile.ZIP_STORED)
    files = game.GameFiles(game.sources_at(tmp_path))
    assert (files.model("HQ.PIE"), files.texture("page-1.png")) == (b"mp", b"page")
    assert game.GameFiles(game.sources_at(tmp_path, campaign=True)).model("hq.pie") == b"base"
    assert files.model_paths() == ["structs/hq.pie"]


def test_a_name_cannot_lead_out_of_the_folder(tmp_path):
    (tmp_path / "mod/texpages").mkdir(parents=True)
    (tmp_path / "secret.png").write_text("secret")
    files = game.GameFiles(game.sources_at(tmp_path / "mod"))
    for name in ("../../secret.png", "..\\..\\secret.png", str(tmp_path / "secret.png")):
        assert files.texture(name) is None
        assert files.model(name) is None


def test_a_member_that_unpacks_beyond_its_stated_size_is_refused(tmp_path):
    path = make_wz(tmp_path / "bomb.wz", {"structs/a.pie": bytes(5_000_000)})
    path.write_bytes(path.read_bytes().replace((5_000_000).to_bytes(4, "little"), b"\x10\0\0\0"))
    with pytest.raises(WartableError, match=r"bomb.wz/structs/a.pie: cannot be unpacked"):
        game.GameFiles(game.sources_at(path)).model("a.pie")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{\n\n,", "line 3: not JSON"),
        ("[]", "JSON object"),
        ("[" * 100_000, "JSON"),
        ("{}", "no entry"),
    ],
    ids=range(4),
)
def test_bad_stats_are_named(tmp_path, content, message):
    path = make_wz(tmp_path / "mod.wz", {"stats/templates.json": content})
    with pytest.raises(WartableError, match=rf"stats/templates.json.*{message}"):
        Stats(game.GameFiles(game.sources_at(path))).template("tank")
