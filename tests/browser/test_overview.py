"""A wide table, from opening to a tidy, reviewed, commented and saved set."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

WIDE = """
import numpy as np
df = ww.datasets.loans(4_000)[["bureau_score", "ltv", "income", "months_at_job", "bad"]]
rng = np.random.default_rng(0)
df = df.assign(recovered=df["bad"] * rng.uniform(50, 900, len(df)), ltv_again=df["ltv"] * 2)
df = df.assign(**{f"months_{n}": df["months_at_job"].sample(frac=1, random_state=n).values for n in range(3)})
df = df.join(df[[]].assign(**{f"simulated_noise_with_a_long_name_{n}": rng.normal(size=len(df)) for n in range(70)}))
"""
OPEN = 'w = ww.explore(df, "bad")\nw'


def accessible(n):
    violations = Axe().run(n.page, context=".woewidget").response["violations"]
    assert [(v["id"], v["nodes"][0]["html"]) for v in violations] == []


def test_from_opening_to_a_tidy_reviewed_commented_and_saved_set(notebook):
    n = notebook(WIDE + OPEN, width=1440, height=800)
    w, keys = n.widget, n.page.keyboard
    count, news = w.locator(".ww-overview-count"), w.locator(".ww-news")
    n.press("Overview")
    expect(w.get_by_role("row").nth(1)).to_contain_text("leak")
    accessible(n)

    w.get_by_label("Show", exact=True).select_option("With suspected codes")
    w.get_by_label("Select all shown").click()
    expect(w.locator(".ww-pill")).to_have_text(["998 ✕", "999 ✕"])
    n.press("Declare")
    expect(news).to_have_text("Done: declare codes for 4 variables")

    w.get_by_label("Show", exact=True).select_option("Leak")
    w.locator(".ww-overview .ww-list").focus()
    keys.press("a")
    n.press("Drop")
    expect(count).to_contain_text("78 of 79 kept")
    keys.press("Control+z")
    expect(news).to_have_text("Undone: drop recovered")

    w.get_by_label("Show", exact=True).select_option("All")
    w.locator(".ww-like").first.click()
    expect(w.locator(".ww-overview .ww-name")).to_have_text(["ltv", "ltv_again"])
    n.press("Same as ltv ✕")
    w.get_by_role("row").nth(2).locator(".ww-box").click()
    w.get_by_role("row").nth(5).click(modifiers=["Shift"])
    expect(count).to_contain_text("4 selected")
    clipped = "names => names.filter(name => name.offsetWidth > name.parentNode.offsetWidth).length"
    assert w.locator(".ww-overview .ww-name").evaluate_all(clipped) == 0

    n.press("Suggestions")
    n.press("Accept: round cuts for income")
    expect(news).to_have_text("Done: tidy income")
    accessible(n)
    n.press("Tidy all")
    expect(w.get_by_text("nothing to suggest")).to_be_visible(timeout=60_000)
    kept = n.value("list(w.binnings.kept)")
    assert {"bureau_score", "ltv"} < set(kept) and "recovered" not in kept and len(kept) < 12

    n.press("Editor")
    n.press("Next")
    expect(w.locator(".ww-title strong")).to_have_text("bureau_score")
    n.drag(0, 25)
    n.press("History", "tab")
    expect(w.locator(".ww-history li").first).to_contain_text("Move a cut")
    w.locator(".ww-history input").first.fill("Matches the policy cut-off")
    keys.press("Enter")
    accessible(n)
    n.widget.get_by_role("tab", name="Table").click()
    for _ in kept:
        keys.press("Shift+N")
    expect(news).to_have_text("Every kept variable is reviewed.")

    # Running the cell again loses nothing.
    n.run("before = w.binnings")
    n.command("notebook:run-all-cells")
    n.press("Restore")
    n.press("Unsaved")
    n.press("Save")
    expect(news).to_contain_text("state='bins.json'")
    n.run("saved = ww.load('bins.json')")
    assert n.value("saved == before")
    assert sorted(n.value("list(saved.summary().query('reviewed').index)")) == sorted(kept)
    assert "Matches the policy cut-off" in n.value("list(saved.history()['comment'])")
