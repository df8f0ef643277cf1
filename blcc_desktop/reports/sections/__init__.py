"""Parts of a report, as blocks. The results pages in the window show the same blocks."""
