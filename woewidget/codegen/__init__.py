"""A scoring plan as SQL, SAS or Python, and bins as the call that fits them."""
