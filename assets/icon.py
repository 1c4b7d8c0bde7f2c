"""Draws the logo as the icons for Windows and macOS. `cargo xtask icons` runs it."""

from pathlib import Path

from PIL import Image, ImageDraw

SIZE = 1024
OVERSAMPLING = 4
PANEL = "#1a1e25"
ACCENT = "#4fd8c0"

Point = tuple[float, float]


def logo() -> list[Point]:
    """A curve, a step and a line, as in the editor's header, within the unit square."""
    rise = [(11 * n / 64, 14 * (1 - n / 64) ** 2 - 7) for n in range(65)]
    return [(0.5 + (x - 11) / 35, 0.5 + y / 31) for x, y in [*rise, (11, 7), (22, -3)]]


def icon(margin: float) -> Image.Image:
    side = SIZE * OVERSAMPLING
    image = Image.new("RGBA", (side, side), PANEL + "00")
    draw = ImageDraw.Draw(image)
    edge, tile = side * margin, side * (1 - 2 * margin)
    draw.rounded_rectangle((edge, edge, side - edge, side - edge), 0.225 * tile, PANEL)
    points = [(edge + tile * x, edge + tile * y) for x, y in logo()]
    draw.line(points, ACCENT, round(0.06 * tile), joint="curve")
    for index in [0, -3, -1]:
        draw.circle(points[index], 0.075 * tile, ACCENT)
    return image.reduce(OVERSAMPLING)


if __name__ == "__main__":
    folder = Path(__file__).parent
    icon(0).save(folder / "icon.ico", sizes=[(n, n) for n in [16, 24, 32, 48, 64, 256]])
    # macOS leaves a tenth of the square empty on each side.
    icon(0.1).save(folder / "icon.icns")
