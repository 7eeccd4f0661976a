"""A small board of invented chips, and the rows of their datasheets."""

from boards import footprint, two_pins

SHEET = """part,parameter,min,typ,max,unit,conditions,kind,package
CH4000,v_float,4.16,4.2,4.24,V,,charger,SOT-23-5
CH4000,i_charge,450,500,550,mA,RPROG = 2k,,
CH4000,i_charge,90,100,110,mA,RPROG = 10k,,
CH4000,i_charge_max,,,500,mA,,,
CH4000,prog_gain,,1000,,V,,,
CH4000,termination_ratio,8,10,12,%,,,
CH4000,v_in,4.25,,6.5,V,,,
CH4000,i_battery_sleep,0.1,0.5,1,µA,supply open,,
CH4000,i_battery_sleep,0.1,1,2,µA,supply grounded,,
PR1000,v_overcharge,4.25,4.3,4.35,V,,protector,SOT-23-6
PR1000,v_overcurrent,120,150,180,mV,,,
PR1000,i_operating,1,3,6,µA,,,
NF8000,r_ds_on,15,20,30,mΩ,VGS = 2.5 to 4.5 V,mosfet,SOT-23-6
LD2000-33,v_out,3.234,3.3,3.366,V,,ldo,SOT-23-5
LD2000-33,v_in,2,,4.5,V,,,
LD2000-33,v_dropout,,100,200,mV,IOUT = 100 mA,,
LD2000-33,i_quiescent,1,2,4,µA,,,
BO3000,v_feedback,0.99,1,1.01,V,,boost,SOT-23-5
BO3000,v_in,2,,5.5,V,,,
BO3000,v_out,2,,12,V,,,
CH4100,i_charge,450,500,550,mA,RPROG = 2k,charger,SOP-8
CH4100,r_prog_range,2,,67,kΩ,,,
CH4100,v_float,4.16,4.2,4.24,V,,,
CH4200,i_charge,1.8,2,2.2,A,,charger,SOT-23-5
NF8100,r_ds_on,15,20,30,mΩ,VGS = 2.5 to 4.5 V,mosfet,SOT-23-6
PF8200,v_ds_breakdown,-20,,,V,,mosfet,SOT-23-6
PR1100A0,v_overcharge,4.25,4.3,4.35,V,,protector,SOT-23-6
"""
PINS = {
    "CH4000": "STAT GND BAT VCC PROG",
    "PR1000": "OD CS OC NC VCC GND",
    "NF8000": "S1 D S2 G2 D G1",
    "LD2000-33": "VIN GND EN NC VOUT",
    "BO3000": "SW GND FB/VOUT EN VIN",
    "CH4100": "TEMP PROG GND VCC BAT FB",
    "CH4200": "STAT GND BAT VCC KEY",
    "NF8100": "",
    "PF8200": "S1 D S2 G2 D G1",
    "PR1100A0": "DOUT V- COUT NC BAT VSS",
}
FIVE, SIX = "Package_TO_SOT_SMD:SOT-23-5", "Package_TO_SOT_SMD:SOT-23-6"
BOARD = {
    "J1": two_pins("J1", "USB", "VBUS", "GND", "Connector_USB:USB_Micro-B"),
    "J2": two_pins("J2", "Cell", "PLUS", "MINUS"),
    "U1": footprint("U1", "CH4000", "1=LED 2=GND 3=PLUS 4=VBUS 5=PROG", FIVE),
    "R1": two_pins("R1", "10k 1%", "PROG", "GND"),
    "U2": footprint("U2", "PR1000", "1=OD 2=CS 3=OC 5=VDD 6=MINUS", SIX),
    "R2": two_pins("R2", "100R", "PLUS", "VDD"),
    "R3": two_pins("R3", "1k", "CS", "GND"),
    "Q1": footprint("Q1", "NF8000", "1=MINUS 2=D 3=GND 4=OC 5=D 6=OD", SIX),
    "U3": footprint("U3", "LD2000-33", "1=PLUS 2=GND 3=PLUS 5=+3V3", FIVE),
}
BOOST = {
    "U4": footprint("U4", "BO3000", "1=SW 2=GND 3=FB 4=PLUS 5=PLUS", FIVE),
    "L1": two_pins("L1", "4u7", "PLUS", "SW"),
    "D1": two_pins("D1", "SS14", "+5V", "SW"),
    "R4": two_pins("R4", "400k 1%", "+5V", "FB"),
    "R5": two_pins("R5", "100k 1%", "FB", "GND"),
}


def one(result, check, ref=None):
    (found,) = [o for o in result.outcomes if o.check == check and ref in (None, o.refs[0])]
    return found
