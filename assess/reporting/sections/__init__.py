"""One module or package for each method's part of a report. Each defines `SECTION`."""
