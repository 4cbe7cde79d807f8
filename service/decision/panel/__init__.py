"""How much does each criterion matter, and do the experts agree?"""
