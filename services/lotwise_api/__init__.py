"""`lotwise api`: the HTTP interface. Nothing here is public but the routes themselves."""
