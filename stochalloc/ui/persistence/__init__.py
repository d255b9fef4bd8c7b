"""Coming back: the address holds the view and the sliders, and the browser holds the rest. The server keeps nothing."""
