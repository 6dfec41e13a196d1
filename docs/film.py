"""Record docs/images/drag.gif from a real drag in JupyterLab, on simulated data: make film"""

from __future__ import annotations

import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from tests.browser.lab import Notebook, Server, centre, chromium

CELL = """import woewidget as ww
df = ww.datasets.loans(8_000, seed=2)
ww.explore(df, "bad", exclude=["weight"], special={"months_at_job": [998, 999]}, max_bins=5)"""
#: Screenshots leave the pointer out, so this arrow is drawn where it is.
ARROW = np.array([(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)])


class Film:
    def __init__(self, notebook: Notebook) -> None:
        self.page, self.box = notebook.page, notebook.widget.bounding_box()
        self.frames: list[Image.Image] = []
        self.times: list[int] = []
        self.at = np.array(centre(notebook.handle(1))) + np.array([70, 60])

    def shoot(self, milliseconds: int) -> None:
        self.page.wait_for_timeout(200)
        frame = Image.open(io.BytesIO(self.page.screenshot(clip=self.box))).convert("RGB")
        points = ARROW + self.at - [self.box["x"], self.box["y"]]
        ImageDraw.Draw(frame).polygon(points.ravel().tolist(), fill="black", outline="white")
        self.frames.append(frame)
        self.times.append(milliseconds)

    def glide(self, to: np.ndarray, steps: int, rest: int) -> None:
        for point in np.linspace(self.at, to, steps + 1)[1:]:
            self.at = point
            self.page.mouse.move(*self.at.tolist())
            self.shoot(90)
        self.times[-1] = rest

    def save(self, path: Path) -> None:
        packed = np.array(
            [np.asarray(frame) @ [1 << 16, 1 << 8, 1] for frame in self.frames], np.int32
        )
        colours, pixels, times = np.unique(packed, return_inverse=True, return_counts=True)
        rgb = (colours[:, None] >> [16, 8, 0]) & 255
        palette = choose_palette(rgb, times)
        nearest = ((rgb[:, None] - palette) ** 2).sum(axis=2).argmin(axis=1).astype(np.uint8)
        first, *rest = frames = [Image.fromarray(f) for f in nearest[pixels].reshape(packed.shape)]
        for frame in frames:
            frame.putpalette(palette.ravel().tolist())
        first.save(path, save_all=True, append_images=rest, duration=self.times, loop=0)


def choose_palette(rgb: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Keep adding the colour that is worst served, so that flat areas and rare hues stay true."""
    error, chosen = np.full(len(rgb), 1e6), []
    for _ in range(255):
        chosen.append(rgb[(error * times).argmax()])
        error = np.minimum(error, ((rgb - chosen[-1]) ** 2).sum(axis=1))
    return np.array(chosen)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder) as server,
        chromium() as browser,
        Notebook(server, browser, [CELL], width=1_320) as notebook,
    ):
        notebook.ready().page.wait_for_timeout(1_500)
        film, mouse = Film(notebook), notebook.page.mouse
        left, start, right = (np.array(centre(notebook.handle(n))) for n in (1, 2, 3))
        film.shoot(800)
        film.glide(start, 4, 200)
        mouse.down()
        film.shoot(500)
        film.glide(start + 0.9 * (left - start), 14, 1_000)
        film.glide(start + 0.95 * (right - start), 22, 1_600)
        mouse.up()
        film.glide(np.array(centre(notebook.widget.locator(".ww-best"))), 6, 400)
        mouse.click(*film.at.tolist())
        film.shoot(2_000)
        film.save(Path(__file__).parent / "images" / "drag.gif")


if __name__ == "__main__":
    main()
