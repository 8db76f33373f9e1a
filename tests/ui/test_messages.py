from wartable.formats.reporting import Report
from wartable.ui.messages import messages, wrapped

LONG = "Far too long for one line. " * 6


def test_what_is_short_shares_the_closing_line():
    assert messages(Report()) == []
    assert messages(Report([], ["Also."], conclusion="Done.")) == [("INFO", "Done. Also.")]
    assert messages(Report(["Mind."], ["Also."], conclusion="Done.")) == [
        ("INFO", "Also."),
        ("WARNING", "Done. Mind."),
    ]


def test_what_is_long_comes_before_a_closing_line_that_counts_it():
    assert messages(Report([], [LONG, "Also."], conclusion="Done.")) == [
        ("INFO", LONG),
        ("INFO", "Also."),
        ("INFO", "Done. 2 notes, in the Info log."),
    ]
    *warnings, last = messages(Report([str(number) for number in range(40)], conclusion="Done."))
    assert len(warnings) == 30
    assert last == ("WARNING", "Done. 40 warnings, the first 30 in the Info log.")


def test_wrapping_keeps_every_word_whole():
    path = "/a-b" * 50
    assert wrapped(f"Wrote {path} today.").split("\n") == ["Wrote", path, "today."]


def test_a_console_takes_a_line_of_any_length():
    assert messages(Report([LONG], conclusion="Done."), in_window=False) == [
        ("WARNING", f"Done. {LONG.strip()}")
    ]
