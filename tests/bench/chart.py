"""Draws the ratios that the last benchmarks kept, as SVG on standard output."""
import html
import json
import math

from measure import RESULTS

LEFT, DECADE, ROW, TOP = 290, 130, 22, 46


def draw(rows):
    low = min(0, math.floor(min(math.log10(row["ratio"]) for row in rows)))
    high = max(1, math.ceil(max(math.log10(row["ratio"]) for row in rows)))
    bottom, width = TOP + ROW * len(rows), LEFT + DECADE * (high - low) + 60

    def x_of(ratio):
        return round(LEFT + DECADE * (math.log10(ratio) - low), 1)

    def text(x, y, words, anchor="start"):
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{html.escape(words)}</text>'

    yield (f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 30}" '
           'font-family="sans-serif" font-size="12" fill="#222">')
    yield '<rect width="100%" height="100%" fill="#fff"/>'
    yield text(12, 24, "The peer's time over atmsd's, on a logarithmic scale")
    for power in range(low, high + 1):
        x = x_of(10 ** power)
        yield f'<path d="M{x} {TOP - 6}V{bottom}" stroke="#ccc"/>'
        yield text(x, bottom + 16, f"{10 ** power:g}×", "middle")
    for index, row in enumerate(rows):
        y, (start, end) = TOP + ROW * index, sorted([x_of(1), x_of(row["ratio"])])
        yield text(LEFT - 10, y + 12, f"{row['case']} ({row['peer']})", "end")
        yield f'<rect x="{start}" y="{y}" width="{end - start:.1f}" height="15" fill="#36c"/>'
        yield text(end + 5, y + 12, f"{row['ratio']:.1f}")
    yield "</svg>"


if __name__ == "__main__":
    kept = [row for path in sorted(RESULTS.glob("*.json")) for row in json.loads(path.read_text())]
    if not kept:
        raise SystemExit("no ratios to draw: install clasp or scram, and run `make bench`")
    print("\n".join(draw(kept)))
