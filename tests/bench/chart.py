"""The latency chart, as SVG."""
from html import escape

WIDTH, BAR_LEFT, BAR_SPACE, ROW = 720, 150, 400, 26
LABELS = {"floor": "Bare draw + PNG", "Freestyle": "Blender Freestyle"}
COLORS = {"Inkpot": "#e0662b", "floor": "#c9ced6"}
PEER_COLOR = "#5b6b82"
# A bar this many times longer than the next is cut, so that the others stay readable.
CUT_AT = 3


def text(x, y, words, attributes=""):
    return f'<text x="{x:.0f}" y="{y}" {attributes}>{escape(words)}</text>'


def bar(y, name, milliseconds, ours, full_scale):
    length = BAR_SPACE * min(milliseconds / full_scale, 1)
    figure = f"{milliseconds:,.{0 if milliseconds >= 100 else 1}f} ms"
    if name not in COLORS:
        figure += f" ({milliseconds / ours:.1f}×)"
    weight = 'font-weight="bold"' if name == "Inkpot" else ""
    yield text(BAR_LEFT - 10, y + 14, LABELS.get(name, name), f'text-anchor="end" {weight}')
    yield (f'<rect x="{BAR_LEFT}" y="{y}" width="{length:.1f}" height="18" rx="2" '
           f'fill="{COLORS.get(name, PEER_COLOR)}"/>')
    if milliseconds > full_scale:
        yield f'<path d="M{BAR_LEFT + length - 30} {y - 1}h7l-8 20h-7z" fill="#fff"/>'
    yield text(BAR_LEFT + length + 8, y + 14, figure, weight)


def latency_chart(latency_ms):
    """From {model: {renderer: milliseconds}}. All the models share one scale."""
    rankings = [sorted(times.values()) for times in latency_ms.values()]
    full_scale = max(1.25 * times[-2] if times[-1] > CUT_AT * times[-2] else times[-1]
                     for times in rankings)
    title = "Time to a 1024 px toon picture with outlines, as a PNG"
    parts, y = [text(20, 30, title, 'font-size="16" font-weight="bold"')], 46
    for model, times in latency_ms.items():
        parts.append(text(BAR_LEFT, y + 14, model, 'fill="#667"'))
        for name in sorted(times, key=times.get):
            y += ROW
            parts.extend(bar(y, name, times[name], times["Inkpot"], full_scale))
        y += ROW + 10
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y}" '
        f'viewBox="0 0 {WIDTH} {y}" font-family="sans-serif" font-size="13" fill="#1c2230">',
        f"<title>{title}</title>", f'<rect width="{WIDTH}" height="{y}" fill="#fff"/>',
        *parts, "</svg>\n"])
