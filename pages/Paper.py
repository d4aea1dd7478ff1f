from lds.ui import frame, paper_page

frame.show("Paper", paper_page.draw)
