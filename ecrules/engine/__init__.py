"""Works out the figures. Its folders, in the order of the work:

formulas/     fits one formula to an event, and compiles it
event/        the rules as they stand for one event: what is in force, the terms and the factor
series/       the series as columns, and the rules that apply to each
checks/       what the rules demand of the event, the series and the results
results/      the statuses, the figures and the actions
explaining/   how each figure came about
"""
