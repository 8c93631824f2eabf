      * A postal address.
               03  STREET              PIC X(35).
               03  CITY                PIC X(20).
               03  POSTAL              PIC X(12).                       PY10311
