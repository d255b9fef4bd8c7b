"""The machinery of drawing: marks, layout and colours, and their Bokeh and HoloViews forms."""
