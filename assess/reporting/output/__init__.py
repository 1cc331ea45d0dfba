"""An outline to HTML, SVG and PDF."""
