"""The Streamlit app: a thin layer over `solver` and `dashboard.views`.

`main.py` is its script, and `page.py` lays out the areas: `sidebar`, `header`, `panels`, `inputs`
and `dock`. They are built of `parts`, and they read and change `state`.
"""
