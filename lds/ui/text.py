"""Put text on a page as text, whoever wrote it."""

import html
import re

import streamlit as st


def plain(text: str) -> str:
    """For the places where Streamlit reads Markdown."""
    escaped = re.sub(r"([\\`*_\[\]<>$~|#&!])", r"\\\1", " ".join(text.split()))
    # Links and emoji are found after escapes are undone, so only a word joiner stops them.
    return re.sub(r"(:(?=//|[a-z\\+]\S*:)|www(?=\.)|(?<=\w)@)", "\\1\u2060", escaped)


def tag(text: str, style: str, name: str = "div") -> str:
    return f'<{name} class="lds-{style}">{html.escape(text)}</{name}>'


def error(problem: object) -> None:
    st.error(plain(str(problem)), icon=":material/error:")
