/**
 * What an object deck has in place of the host: the calls of library/host-calls.ts, done by the 704 itself.
 *
 * A statement's first call chooses two routines, one for each word of the list and one for its end. A word is handed
 * over in WORD, and its routine comes back to MOVED. Like the host, they all leave the registers as they found them.
 */
import { DEVICE_CALLS, FINISH_CALL, LIST_CALL } from '../library/host-calls.js';

/** The label that serves each of the host's entries. */
export const SERVED: Readonly<Record<string, string | undefined>> = {
  [DEVICE_CALLS.READ]: 'READ',
  [DEVICE_CALLS.PRINT]: 'PRINT',
  [DEVICE_CALLS.PUNCH]: 'PUNCH',
  [DEVICE_CALLS['READ DRUM']]: 'RDRUM',
  [DEVICE_CALLS['WRITE DRUM']]: 'WDRUM',
  [LIST_CALL]: 'LIST',
  [FINISH_CALL]: 'FINISH',
};

const ENTER = `SXD LINK,4
        TSX ENTER,4`;

export const CALLS = `
READ    ${ENTER}
        TSX WHICH,4
        TSX ROW,4
        CLA READS
        TRA BEGUN

PRINT   ${ENTER}
        CLA TYPE
        TRA WRITE
PUNCH   ${ENTER}
        CLA STAMP
WRITE   STO EMIT
        TSX WHICH,4
        TSX BLANK,4
        CLA WRITES
        TRA BEGUN

RDRUM   ${ENTER}
        CLA DRUMIN
        TRA DRUM
WDRUM   ${ENTER}
        CLA DRUMUP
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
BEGUN   STA ONWORD
        ARS 18
        STA ONEND
        TRA LEAVE

READS   PZE TAKE,0,LEAVE
WRITES  PZE SHOW,0,SHOWN
DRUMS   PZE SPIN,0,LEAVE
TYPE    WPR
STAMP   WPU
DRUMIN  RDR 1
DRUMUP  WDR 1

* One word to or from a drum.
SPIN    RDS **
        LDA SPOT
        CPY WORD
        IOD
        CLA SPOT
        ADD =1
        STO SPOT
        TRA MOVED

* The word after the call has an item's mode, address, tag and count.
LIST    ${ENTER}
        LXD LINK,4
        CAL 1,4
        SLW ITEM
        ANA =O700000
        ORA =O475400000000
        SLW *+1
        PXD 0,0         now with the item's tag
        ARS 18
        STO T
        CAL ITEM
        ANA =O77777
        ADD =O200000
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

FINISH  TXI *+1,4,1     it has no word after it
        ${ENTER}
ONEND   TRA **

* Leaves FORM1 zero for format 2, which it knows by the text.
WHICH   LXD LINK,1
        CLA 1,1
        STA *+1
        CLA **
        SUB =H(1P5E1
        STO FORM1
        TRA 1,4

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
        ALS 35          lights the overflow indicator again, if it was lit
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
