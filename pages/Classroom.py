from lds.ui import classroom_page, frame

frame.show("Classroom", classroom_page.draw)
