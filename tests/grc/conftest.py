import os

# Companion's programs use PyQt5, and pyqtgraph would choose PyQt6 if it were imported first.
os.environ["PYQTGRAPH_QT_LIB"] = "PyQt5"
