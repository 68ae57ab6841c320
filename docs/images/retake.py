"""Draw the pictures of "How it works" again: `python docs/images/retake.py`. Needs Chromium."""

import io
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page, sync_playwright

import costshare

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "scenarios"
# The picture, the command, the example, the place in the page's menu, and the step (None: the last).
PICTURES = [
    ("how-rest", costshare.simulate, "how-it-works", 1, None),
    ("how-start", costshare.simulate, "how-it-works", 0, 0),
    ("replay", costshare.simulate, "how-it-works", 0, 1),
    ("how-end", costshare.simulate, "how-it-works", 0, None),
    ("how-overcharge", costshare.simulate, "equal-better", 0, None),
    ("how-plan", costshare.plan, "figure-1b", 0, 4),
]


def keep(name: str, png: bytes) -> None:
    """With a palette, which makes it a third of the size."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(HERE / f"{name}.png", optimize=True)


def photograph(page: Page, folder: Path, episode: int, step: int | None) -> bytes:
    page.goto((folder / "report.html").as_uri())
    if episode:
        page.select_option("#episode", index=episode)
    if step is not None:
        page.fill("#slider", str(step))
    return page.locator(".stage").screenshot()


def main() -> None:
    with sync_playwright() as playwright, TemporaryDirectory() as scratch:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(
            viewport={"width": 1060, "height": 600},
            device_scale_factor=1.5,
            reduced_motion="reduce",
            has_touch=True,  # leaves out the hints about keys
        )
        for name, command, example, episode, step in PICTURES:
            command(EXAMPLES / f"{example}.yaml", out=Path(scratch, name))
            keep(name, photograph(page, Path(scratch, name), episode, step))
        costshare.sweep(EXAMPLES / "equal-worse.yaml", workers=1, out=Path(scratch, "sweep"))
        page.goto(Path(scratch, "sweep/report.html").as_uri())
        keep("how-waste", page.locator("figure").first.screenshot())


if __name__ == "__main__":
    main()
