"""What makes a problem or a plan well formed, however it comes.

`lotwise_schemas` holds files to these rules, and `checks.coherence` objects built in Python.
"""
