"""Which breakers come first, why, and how sure is that?"""
