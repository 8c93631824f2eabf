       IDENTIFICATION DIVISION.
       PROGRAM-ID. PTPSQLRT.
      * A stand-in for the SQL runtime. Like the real one it sees only
      * bytes, so it is never converted. Every SELECT has one row, in
      * which character columns are full of three-byte characters and
      * each number is 12 (1200 in the last places, when packed).
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  EURO-SIGNS                  PIC X(999)  VALUE ALL X'E282AC'.
       01  CURSORS.
           02  CURSOR-COUNT            PIC 9(4)    VALUE ZERO COMP.
           02  FILLER OCCURS 20.
               03  SETUP-ADDRESS       POINTER.
               03  DATA-ADDRESS        POINTER.
               03  ROWS-LEFT           PIC 9.
       01  COLUMN-CODE                 PIC X.
       01  COLUMN-START                PIC 9(4)    COMP.
       01  COLUMN-SIZE                 PIC 9(4)    COMP.
       01  WALK-MODE                   PIC X.
           88  MEASURING                           VALUE 'M'.
           88  FILLING                             VALUE 'F'.
       LINKAGE SECTION.
       01  SQL-ACTION                  PIC X.
       01  RTNCD                       PIC 9(4)    COMP.
       01  SQL-CURSOR                  PIC 9(4)    COMP.
       01  SQL-STMT                    PIC X.
       01  BIND-SETUP                  PIC X.
       01  BIND-DATA                   PIC X.
       01  SELECT-SETUP                PIC X.
       01  SELECT-DATA                 PIC X.
       01  CODES                       PIC X(9999).
       01  ROW                         PIC X(9999).
       PROCEDURE DIVISION USING SQL-ACTION RTNCD SQL-CURSOR SQL-STMT
               BIND-SETUP BIND-DATA SELECT-SETUP SELECT-DATA.
           MOVE ZERO TO RTNCD
           EVALUATE SQL-ACTION
               WHEN 'S'
                   PERFORM MEASURE-BINDS
                   PERFORM OPEN-CURSOR
               WHEN 'U'
                   PERFORM MEASURE-BINDS
               WHEN 'F'
                   PERFORM FETCH-ROW
           END-EVALUATE
           GOBACK.

       MEASURE-BINDS.
           SET ADDRESS OF CODES TO ADDRESS OF BIND-SETUP
           SET ADDRESS OF ROW TO ADDRESS OF BIND-DATA
           SET MEASURING TO TRUE
           PERFORM WALK-COLUMNS.

       OPEN-CURSOR.
           IF SQL-CURSOR = ZERO
               ADD 1 TO CURSOR-COUNT
               MOVE CURSOR-COUNT TO SQL-CURSOR
           END-IF
           SET SETUP-ADDRESS (SQL-CURSOR) TO ADDRESS OF SELECT-SETUP
           SET DATA-ADDRESS (SQL-CURSOR) TO ADDRESS OF SELECT-DATA
           MOVE 1 TO ROWS-LEFT (SQL-CURSOR).

       FETCH-ROW.
           IF ROWS-LEFT (SQL-CURSOR) = ZERO
               MOVE 1 TO RTNCD
           ELSE
               SUBTRACT 1 FROM ROWS-LEFT (SQL-CURSOR)
               SET ADDRESS OF CODES TO SETUP-ADDRESS (SQL-CURSOR)
               SET ADDRESS OF ROW TO DATA-ADDRESS (SQL-CURSOR)
               SET FILLING TO TRUE
               PERFORM WALK-COLUMNS
           END-IF.

      * Fails on a blank code, or when the two terminators do not meet.
       WALK-COLUMNS.
           MOVE 1 TO COLUMN-START
           PERFORM UNTIL CODES (COLUMN-START:1) = 'Z' OR SPACE
               MOVE CODES (COLUMN-START:1) TO COLUMN-CODE
               IF COLUMN-CODE IS NUMERIC
                   MOVE 'P' TO COLUMN-CODE
               END-IF
               PERFORM VARYING COLUMN-SIZE FROM 1 BY 1 UNTIL
                       CODES (COLUMN-START + COLUMN-SIZE:1)
                       NOT = COLUMN-CODE
                   CONTINUE
               END-PERFORM
               IF FILLING
                   PERFORM FILL-COLUMN
               END-IF
               ADD COLUMN-SIZE TO COLUMN-START
           END-PERFORM
           IF CODES (COLUMN-START:1) NOT = 'Z'
                   OR ROW (COLUMN-START:1) NOT = 'Z'
               MOVE 9 TO RTNCD
           END-IF.

       FILL-COLUMN.
           MOVE LOW-VALUES TO ROW (COLUMN-START:COLUMN-SIZE)
           EVALUATE COLUMN-CODE
               WHEN 'C' WHEN 'H'
                   MOVE EURO-SIGNS TO ROW (COLUMN-START:COLUMN-SIZE)
               WHEN 'D' WHEN 'A'
                   MOVE '2031-03-31' TO ROW (COLUMN-START:COLUMN-SIZE)
               WHEN 'S' WHEN 'M' WHEN 'I' WHEN 'N'
                   MOVE X'0C' TO ROW (COLUMN-START + COLUMN-SIZE - 1:1)
               WHEN 'P'
                   MOVE X'01200C'
                       TO ROW (COLUMN-START + COLUMN-SIZE - 3:3)
               WHEN OTHER
                   MOVE 9 TO RTNCD
           END-EVALUATE.
