//! What the AGS dictionaries (3.1 and 4.2) say cannot bear on a soil's strength. Anything else that is
//! not used is warned of.

/// Records of the project, the drilling, the installations, and tests of chemistry and of aggregates.
const GROUPS: &str = "PROJ ABBR DICT FILE TRAN TYPE UNIT CODE STND PREM TREM CHOC LBSG LBST ECTN SAMP \
    BKFL CDIA CHIS CORE DOBS FLSH HDIA HDPH PTIM WADD WINS GEOL DETL DLOG DREM WETH \
    MONG MONP MONS PIPE PREF CNMT ERES ELRG GCHM ICCT IFID IPID IRDX IRES ITCH LRES LTCH \
    AAVT ACVT AELO AFLK AIVT ALOS APSV ARTW ASDI ASNS AWAD TNPC FRST \
    GRAD GRAG GRAT LNMC LPDN LLIN LSLT LLPL CMPG CMPT MCVG MCVT ISAG ISAT HORN LOCA HOLE";
/// The ends of headings that say who tested, when and with what, or give what the result was worked out from.
const ENDINGS: &str = "ID TOP REF TYPE TESN REDN DPTH BASE DESC FSET STAT METH LAB CRED CONT ENV DATE OPER ANBY \
    SIZE VLEN SDIA SLEN MC IMC FMC NMC FZWC BDEN DDEN PD CELL DEVF STRN MODE RATE FCR LL PL PI 425 LS SLIM \
    MAN FILL FILT FRIC FRID FRIS CSA CSAN SLA SLAN SLAR CFOS CFOA CPC FPC UPC CPCL CRDT CDDT LCA SAT EQPT APCL \
    WATA ORNT TERM TIME DUR TF CON TEMP TPQC TPFS TPU PH REDX SMP NGAM FFD FFD1 FFD2 PID FID PMT \
    MAGX MAGY MAGZ MAGT MAGG FRR FRRC RF RFT FT QE QNET BQ NQT NFR CPO CPOD EXPP ISPP";

pub fn is_harmless_group(name: &str) -> bool {
    GROUPS.split_whitespace().any(|own| own == name)
}

pub fn is_harmless_heading(group: &str, heading: &str) -> bool {
    let ending = heading.rsplit('_').next().unwrap_or(heading);
    is_harmless_group(group) || ENDINGS.split_whitespace().any(|own| own == ending)
}
