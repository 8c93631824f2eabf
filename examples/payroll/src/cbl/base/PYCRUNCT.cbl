      * Run control: which pay group and period this run is for.
           02  COMPANY                 PIC X(3).
           02  PAYGROUP                PIC X(3).
           02  PAY-END-DT              PIC X(10).
           02  PERIODS-PER-YEAR        PIC 99      COMP.
      *    A user id, although its name and length suggest a date.
EXPAND     02  UPDATE-OPRID            PIC X(10).                       PY10427
