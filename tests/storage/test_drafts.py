"""What becomes of the hidden draft of a file."""

import os

from woewidget.storage.files import write_atomically


def test_a_killed_writers_draft_is_cleared_by_the_next_save(tmp_path):
    others = [".card[1].json.notes.tmp", ".card1.json.0123abcd.tmp"]
    for name in (".card[1].json.0123abcd.tmp", *others):
        (tmp_path / name).write_text("half")
    write_atomically(tmp_path / "card[1].json", b"whole")
    assert {path.name for path in tmp_path.iterdir()} == {"card[1].json", *others}


def test_a_living_writer_whose_draft_is_cleared_still_saves(tmp_path, monkeypatch):
    def overtaken(descriptor):
        monkeypatch.undo()
        write_atomically(tmp_path / "card.json", b"first")

    monkeypatch.setattr(os, "fsync", overtaken)
    write_atomically(tmp_path / "card.json", b"second")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"second"]
