"""Recordings from elsewhere as sessions: a file, a folder, a BIDS set or a manifest."""
