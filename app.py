"""The dashboard's first page: `streamlit run app.py`."""

from lds.ui import frame, map_page

frame.show("Map", map_page.draw)
