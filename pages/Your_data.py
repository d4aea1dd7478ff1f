from lds.ui import data_page, frame

frame.show("Your data", data_page.draw)
