"""What is the best purchase for a budget?"""
