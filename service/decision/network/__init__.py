"""How often and how long is each load without supply?"""
