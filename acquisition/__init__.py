"""Where samples come from: serial, replayed and simulated sensors."""
