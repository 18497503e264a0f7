# Names reach Python through the environment, unexpanded, so neither make nor a shell reads them.
unexport DATA COLUMN MISSING DIFFERENCE LAG VALUE
.PHONY: report

report: export REPORT_DATA := $(value DATA)
report: export REPORT_COLUMN := $(value COLUMN)
report: export REPORT_MISSING := $(value MISSING)
report: export REPORT_DIFFERENCE := $(value DIFFERENCE)
report: export REPORT_LAG := $(value LAG)
report: export REPORT_VALUE := $(value VALUE)
report: $(INSTALLED) ## Analyse your series in a notebook: DATA=file.csv [COLUMN=name] [MISSING=drop]
	@$(RUN) -m scripts.report
