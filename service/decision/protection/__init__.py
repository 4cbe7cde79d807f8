"""How often does a protection scheme fail?"""
