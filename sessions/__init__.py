"""What is kept: the session folder, its journal, the study, import and export."""
