"""Optional pulse methods: period, rhythm zones, beat shape and components."""
