"""The HTML report of one session, and its figures."""
