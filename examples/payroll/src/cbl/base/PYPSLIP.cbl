       IDENTIFICATION DIVISION.
       PROGRAM-ID. PYPSLIP.
      * Prints one pay slip.

       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  PROGRAM-IDENTITY            PIC X(8)    VALUE 'PYPSLIP'.

       01  W-WORK.
           02  FULL-NAME               PIC X(72).
           02  NEXT-FREE               PIC 9(4)    COMP.
           02  NAME-LENGTH             PIC 9(4)    COMP.
           02  AMOUNT-EDITED           PIC Z,ZZZ,ZZ9.99-.

      * A string of varying length, which is counted in bytes.
       01  NAME-LINE.
COCCUR     02  NAME-CELL               PIC X       OCCURS 1 TO 72       PY10588
                                       DEPENDING ON NAME-LENGTH.        PY10588

       LINKAGE SECTION.
       01  EMPL.                       COPY PYCEMPL.
       01  CHECK.                      COPY PYCCHECK.

       PROCEDURE DIVISION USING EMPL CHECK.
       AA000-MAIN SECTION.
       AA000.
           MOVE 1 TO NEXT-FREE OF W-WORK
           STRING LAST-NAME OF EMPL DELIMITED BY '  '
                  ', ' DELIMITED BY SIZE
                  FIRST-NAME OF EMPL DELIMITED BY '  '
               INTO FULL-NAME OF W-WORK
               WITH POINTER NEXT-FREE OF W-WORK
           END-STRING
           SUBTRACT 1 FROM NEXT-FREE OF W-WORK                          PY10588
               GIVING NAME-LENGTH OF W-WORK                             PY10588
           MOVE FULL-NAME OF W-WORK TO NAME-LINE                        PY10588
           MOVE GROSS-PAY OF CHECK TO AMOUNT-EDITED OF W-WORK

           DISPLAY 'Check         ' CHECK-NO OF CHECK
           DISPLAY 'Employee      ' EMPLID OF EMPL
           DISPLAY 'Name          ' NAME-LINE
           DISPLAY 'City          ' CITY OF EMPL
           DISPLAY 'Department    ' DEPTID OF EMPL                      PY10311
           DISPLAY 'Gross pay     ' AMOUNT-EDITED OF W-WORK
           GOBACK
           .
