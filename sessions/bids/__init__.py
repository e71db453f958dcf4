"""BIDS physio data sets, in and out."""
