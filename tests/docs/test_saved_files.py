"""The page on saved files describes the format that is written."""

import json

from tests.docs.pages import Page


def test_every_key_and_the_version(tmp_path):
    Page("tutorial").card.save(tmp_path / "card.json")
    saved = json.loads((tmp_path / "card.json").read_text(encoding="utf-8"))
    card = saved["scorecard"]
    objects = [saved, card, card["terms"][0], *saved["variables"]]
    keys = [f"`{key}`" for item in objects for key in item]
    Page("reference/saved-files").says(f'`"woewidget"`, and {saved["version"]} |', *keys)
