"""Cut a file's text into passages, cite each, and leave out what is no Sanskrit.

`collector` cuts the text at the `marks`, each parsed into a `Locus` (`notation`). `series` sorts them and
follows the pages, and `conventions` keeps those that number the text. `verses` joins what belongs together,
`layers` tells a root text from its commentary, `chapters` completes plain numbers, and `citing` runs these
steps and words each citation.
"""
