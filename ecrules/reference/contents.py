"""Gives the HTML page a list of contents. A Markdown viewer makes its own."""

import re
from collections import Counter

_HEADING = re.compile(r"<h([23])>(.*?)</h\1>")


def with_contents(html: str) -> str:
    parts: list[tuple[str, list[str]]] = []  # the link to each part, and those to what it holds
    used = Counter[str]()

    def anchored(match: re.Match[str]) -> str:
        level, title = match.groups()
        name = re.sub(r"\W+", "-", title.lower())
        used[name] += 1
        name += f"-{used[name]}" if used[name] > 1 else ""
        link = f'<a href="#{name}">{title}</a>'
        if level == "2":
            parts.append((link, []))
        else:
            parts[-1][1].append(link)
        return f'<h{level} id="{name}">{title}</h{level}>'

    html = _HEADING.sub(anchored, html)
    items = "".join(f"<li>{link}{': ' if inner else ''}{', '.join(inner)}</li>\n" for link, inner in parts)
    return html.replace("</h1>\n", f'</h1>\n<nav aria-label="Contents"><ul>\n{items}</ul></nav>\n', 1)
