/**
 * The input and output entry points of an object deck, in 704 assembly. In a notebook, compiled code calls the entries
 * in library/host-calls.ts, and TypeScript does the work. A deck must run on a bare 704, so it carries these instead.
 *
 * A READ or PRINT statement makes one call to begin, one call to LIST for each item, and one call to FINISH. The first
 * call chooses two routines, and stores their addresses in the jumps at ONWORD and ONEND. ONWORD's routine reads or
 * writes the one word in WORD, and then jumps to MOVED. ONEND's routine ends the statement. Every entry preserves the
 * registers, as the TypeScript versions do. `**` is an address that is filled in as the program runs.
 *
 * The routines for reading and printing numbers are in reading.ts and printing.ts.
 */
import { DEVICE_CALLS, FINISH_CALL, LIST_CALL } from '../library/host-calls.js';

/** Maps each library entry that a deck supports to the label of the routine that replaces it. */
export const ROUTINE_FOR_ENTRY: Readonly<Record<string, string | undefined>> = {
  [DEVICE_CALLS.READ]: 'READ',
  [DEVICE_CALLS.PRINT]: 'PRINT',
  [DEVICE_CALLS.PUNCH]: 'PUNCH',
  [DEVICE_CALLS['READ DRUM']]: 'RDRUM',
  [DEVICE_CALLS['WRITE DRUM']]: 'WDRUM',
  [LIST_CALL]: 'LIST',
  [FINISH_CALL]: 'FINISH',
};

/** Saves the registers. LEAVE restores them, and returns to the caller. */
const PROLOGUE = `SXD LINK,4
        TSX ENTER,4`;

export const IO_CALLS = `
READ    ${PROLOGUE}
        TSX WHICH,4
        TSX ROW,4
        CLA READS
        TRA BEGUN

PRINT   ${PROLOGUE}
        CLA TYPE
        TRA WRITE
PUNCH   ${PROLOGUE}
        CLA STAMP
WRITE   STO EMIT
        TSX WHICH,4
        TSX BLANK,4
        CLA WRITES
        TRA BEGUN

RDRUM   ${PROLOGUE}
        CLA DRUMIN
        TRA DRUM
WDRUM   ${PROLOGUE}
        CLA DRUMUP
* The drum's number arrived in the accumulator, and the address on the drum in the MQ.
DRUM    STO SPIN
        CLA SAVEAC
        ARS 18
        SUB =1
        ADD SPIN
        STO SPIN
        CLA SAVEMQ
        ARS 18
        STO SPOT
        CLA DRUMS
* The accumulator holds READS, WRITES or DRUMS.
BEGUN   STA ONWORD
        ARS 18
        STA ONEND
        TRA LEAVE

* Each of these words names two routines: one to move a word (in the address), and one to finish (in the decrement).
READS   PZE TAKE,0,LEAVE
WRITES  PZE SHOW,0,SHOWEND
DRUMS   PZE SPIN,0,LEAVE

* These instructions select a device. They are copied into EMIT or SPIN.
TYPE    WPR
STAMP   WPU
DRUMIN  RDR 1
DRUMUP  WDR 1

* Moves one word to or from a drum. SPOT is the address on the drum.
SPIN    RDS **
        LDA SPOT
        CPY WORD
        IOD
        CLA SPOT
        ADD =1
        STO SPOT
        TRA MOVED

* Moves one item of a list, which may be a whole array. The word after the call is saved in ITEM. It has the item's
* address, tag and count, and is negative for integers. PLACE is the next address, and MORE counts the words left.
LIST    ${PROLOGUE}
        LXD LINK,4
        CAL 1,4
        SLW ITEM
        ANA =O700000
        ORA =O475400000000
        SLW *+1
        PXD 0,0         replaced by a PXD with the item's tag
        ARS 18
        STO T
        CAL ITEM
        ANA =O77777
        ADD =O200000    keep the address positive, when the index is subtracted
        SUB T
        LXD ITEM,1
LIST1   STO PLACE
        STA FETCH
        STA STORE
        SXD MORE,1
FETCH   CLA **
        STO WORD
ONWORD  TRA **
MOVED   CLA WORD
STORE   STO **
        CLA PLACE
        SUB =1
        LXD MORE,1
        TIX LIST1,1,1
        TRA LEAVE

FINISH  TXI *+1,4,1     adjust the return, since this call has no parameter word
        ${PROLOGUE}
ONEND   TRA **

* Finds which standard format the call uses, by comparing its first six characters with those of (1P5E14.5).
* FORM1 is zero for that, which is format 2, and is not zero for format 1.
WHICH   LXD LINK,1
        CLA 1,1
        STA *+1
        CLA **
        SUB =H(1P5E1
        STO FORM1
        TRA 1,4

* Saves the registers, and records in WASLIT whether the overflow indicator is on.
ENTER   SXD SAVE1,1
        SXD SAVE2,2
        STO SAVEAC
        STQ SAVEMQ
        STZ WASLIT
        TNO 1,4
        CLA =1
        STO WASLIT
        TRA 1,4

LEAVE   TOV *+1
        CLA WASLIT
        ALS 35          turn the overflow indicator back on, if it was on
        CLA SAVEAC
        LDQ SAVEMQ
        LXD SAVE1,1
        LXD SAVE2,2
        LXD LINK,4
        TRA 2,4

LINK    PZE
SAVE1   PZE
SAVE2   PZE
SAVEAC  PZE
SAVEMQ  PZE
WASLIT  PZE
FORM1   PZE
ITEM    PZE
PLACE   PZE
MORE    PZE
WORD    PZE
SPOT    PZE
`;
