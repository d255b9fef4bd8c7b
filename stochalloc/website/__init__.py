"""The course as a static site, for students who can install nothing."""
