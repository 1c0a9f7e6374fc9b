"""The weekly cycle's requests and answers: as JSON, as sheets, and as a calendar."""
