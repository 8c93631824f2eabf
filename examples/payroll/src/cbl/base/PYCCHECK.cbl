      * The amounts of one pay check.
           02  CHECK-NO                PIC 9(8).
           02  CHECK-NO-TEXT REDEFINES CHECK-NO
                                       PIC X(8).
           02  BASE-PAY                PIC S9(7)V99 COMP-3.
           02  SHIFT-PAY               PIC S9(7)V99 COMP-3.             PY10502
           02  GROSS-PAY               PIC S9(7)V99 COMP-3.
