      * The employee being paid.
           02  EMPLID                  PIC X(11).
           02  EMPL-RCD                PIC 999     COMP.
           02  LAST-NAME               PIC X(30).
           02  FIRST-NAME              PIC X(20).
           02  BIRTHDATE               PIC X(10).
           02  HOME-ADDRESS.           COPY PYCADDR.
      *    One string whose first two letters name the division.
EXPEOF     02  DEPTID.                                                  PY10311
               03  DEPT-PREFIX         PIC XX.                          PY10311
                   88  DEPT-FACTORY                VALUE 'MF'.          PY10311
               03  FILLER              PIC X(8).                        PY10311
           02  ANNUAL-RT               PIC S9(9)V99 COMP-3.
