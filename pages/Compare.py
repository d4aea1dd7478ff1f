from lds.ui import compare_page, frame

frame.show("Compare", compare_page.draw)
