import json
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


@pytest.mark.parametrize("name", ["mp.wz", "mp"])
def test_the_multiplayer_data_brings_the_base_beside_it(tmp_path, name):
    make_wz(tmp_path / "base.wz", {"texpages/page-1.png": "page"})
    make_wz(tmp_path / "mp.wz", {})
    (tmp_path / "mp").mkdir()
    assert game.GameFiles(game.sources_at(tmp_path / name)).texture("page-1.png") == b"page"


def test_a_page_is_read_anew_when_its_archive_changes(tmp_path):
    for content in (b"old", b"newer"):
        path = make_wz(tmp_path / "mod.wz", {"texpages/a.png": content})
        assert game.GameFiles(game.sources_at(path)).texture("a.png") == content


@pytest.fixture
def stats(tmp_path):
    templates = {
        "A": {"name": "Lancer Cobra Half-tracks", "propulsion": "half"},
        "B": {"name": "Lancer Cobra Tracks", "propulsion": "full"},
        "B2": {"name": "Lancer Cobra Tracks", "propulsion": "full"},
        "C": {"name": "TRUCK", "body": "light"},
        "D": {"name": "Truck", "body": "heavy"},
    }
    path = make_wz(tmp_path / "mod.wz", {"stats/templates.json": json.dumps(templates)})
    return Stats(game.GameFiles(game.sources_at(path)))


@pytest.mark.parametrize(
    ("typed", "key"),
    [(" lancer  COBRA tracks ", "B"), ("b2", "B2"), ("truck [d]", "D"), ("half-tracks cobra", "A")],
)
def test_an_exact_name_wins_in_any_letter_case(stats, typed, key):
    assert stats.find("templates", typed) == key


@pytest.mark.parametrize(
    ("typed", "listed"),
    [("Truck", r"\[C\].*\[D\]"), ("Lancer Cobra", r"\[A\].*\[B\]"), ("ruc", "D")],
)
def test_an_unclear_name_lists_the_candidates(stats, typed, listed):
    with pytest.raises(WartableError, match=f"Choose from: .*{listed}"):
        stats.find("templates", typed)


@pytest.mark.parametrize("campaign", [False, True])
@pytest.mark.parametrize("table", ["templates", "structure", "body", "propulsion", "weapons"])
def test_every_name_in_the_games_stats_gives_its_own_entry(installed_game, table, campaign):
    stats = Stats(game.GameFiles(game.sources_at(installed_game, campaign=campaign)))
    titles = stats.titles(table)
    for label, key in stats.choices(table).items():
        assert stats.find(table, label.upper()) == key
        namesakes = [other for other in titles if titles[other].lower() == titles[key].lower()]
        try:
            assert stats.find(table, titles[key].swapcase()) in namesakes
        except WartableError as error:
            refusal = str(error)
        else:
            continue
        assert len(namesakes) > 1
        assert all(f"[{other}]" in refusal for other in namesakes)
