"""One machine in one period: what each PM pattern costs, and the time and quality it leaves."""
