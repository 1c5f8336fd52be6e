"""Each provider's layouts and codes, on made-up rows."""

import pytest

import circstats as cs
from tests.io.helpers import first_time, read, rows
from tests.io.test_tables import zipped


def lines(start, template, *winds):
    return start + "".join(template.format(*wind.split("|")) + "\n" for wind in winds)


ISD = ("270,1,N,0050,1", "999,9,C,0000,1", "999,9,V,0010,1", "999,9,9,9999,9", "090,1,V,0020,1")
ISD_ROWS = [270, "calm", "variable", "missing", 90]
LCD = (
    "STATION,DATE,DailyPeakWindDirection,HourlyWindDirection,HourlyWindGustSpeed,HourlyWindSpeed\n"
)
NDBC = ("99|5.0", "999|99.0", "120|0.0")
DWD = lines(
    "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n",
    "   3;2001020304;   10;{:>6};{:>4};eor",
    *("5.0|360", "1.2|990", "-999|-999", "0.0|0"),
)

# The text, its format, its rows, and the unit of its first speed, which is 5.
FILES = {
    "ndbc": (
        lines(
            "#YY  MM DD hh mm WDIR WSPD GST MWD\n#yr  mo dy hr mn degT m/s  m/s degT\n",
            "2001 02 03 04 00 {} {} 7.0 100",
            *(*NDBC, "MM|MM"),
        ),
        "NOAA NDBC",
        [99, "missing", "calm", "missing"],
        "m/s",
    ),
    "ndbc, two-digit years": (
        lines("YY MM DD hh WD   WSPD GST  MWD\n", "01 02 03 04 {} {} 99.0 999", *NDBC),
        "NOAA NDBC",
        [99, "missing", "calm"],
        "m/s",
    ),
    "ndbc, a column that starts late": (
        lines("YYYY MM DD hh WD WSPD GST TIDE\n", "2001 02 03 04 {} {} 99.0", *NDBC)
        + "2001 02 03 05 10 1.0 2.0 99.00\n",
        "NOAA NDBC",
        [99, "missing", "calm", 10],
        "m/s",
    ),
    "ndbc, continuous winds": (
        lines("YYYY MM DD hh mm DIR SPD GDR GSP GMN\n", "2001 02 03 04 00 {} {} 10 9.0 99", *NDBC),
        "NOAA NDBC",
        [99, "missing", "calm"],
        "m/s",
    ),
    "isd": (
        lines('"STATION","DATE","WND"\n', '"01001099999","2001-02-03T04:00:00","{}"', *ISD),
        "NOAA ISD",
        ISD_ROWS,
        "m/s",
    ),
    "isd, fixed width": (
        lines(
            "",
            "0000010010999992001020304004+70933-008667FM-12+000999999V020{}" + "9" * 35,
            *(wind.replace(",", "") for wind in ISD),
        ),
        "NOAA ISD",
        ISD_ROWS,
        "m/s",
    ),
    "isd-lite": (
        lines(
            "",
            "2001 02 03 04   -11   -42 10243{:>6}{:>6} -9999 -9999 -9999",
            *("210|50", "0|0", "-9999|15"),
        ),
        "NOAA ISD-Lite",
        [210, "calm", "missing"],
        "m/s",
    ),
    "isd-lite, from a spreadsheet": (
        lines("", "2001;2;3;4;-11;-42;10243;{};{};-9999;0;0", "210|50", "0|0"),
        "NOAA ISD-Lite",
        [210, "calm"],
        "m/s",
    ),
    "dwd, hours with a colon": (
        lines("STATIONS_ID;MESS_DATUM;QN_3;F;D;eor\n", "3;2001020304:00;1;{};{};eor", "5|990"),
        "DWD",
        ["variable"],
        "m/s",
    ),
    "knmi, as JSON": (
        '[{"station_code": 1, "date": "2001-02-03T00:00:00.000Z", "hour": 4, "DD": 990, "FH": 50}]',
        "KNMI",
        ["variable"],
        "m/s",
    ),
    "toa5, a wind vector as an array": (
        lines(
            '"TOA5","mast"\n"TIMESTAMP","RECORD","WS_WVc(1)","WS_WVc(2)","WS_WVc(3)"\n'
            '"TS","RN","m/s","Deg","Deg"\n"","","WVc","WVc","WVc"\n',
            '"2001-02-03 04:00:00",1,{},{},12',
            *("5|200", "0|0"),
        ),
        "Campbell TOA5",
        [200, "calm"],
        "m/s",
    ),
    "lcd 1": (
        lines(LCD, "72219013874,2001-02-03T04:00:00,10,{},,{}", "280s|5s", "000|0", "VRB|3", "|"),
        "NOAA LCD version 1",
        [280, "calm", "variable", "missing"],
        "mph",
    ),
    "lcd 2": (
        lines(LCD, "USW00013874,2001-02-03T04:00:00,10,{},,{}", "280|5.0", "999|0", "999|2.1"),
        "NOAA LCD version 2",
        [280, "calm", "missing"],
        "m/s",
    ),
    "asos": (
        lines(
            "#DEBUG: Format Typ    -> comma\nstation,valid,drct,sknt,peak_wind_drct,metar\n",
            "DSM,2001-02-03 04:00,{},{},M,KDSM 030400Z {}KT",
            *("180.00|5.00|18005", "0.00|0.00|00000", "M|3.00|VRB03", "null|null|/////"),
        ),
        "Iowa ASOS",
        [180, "calm", "variable", "missing"],
        "knots",
    ),
    "asos, tabs and mph": (
        "station\tvalid\tdrct\tsped\nDSM\t2001-02-03 04:00\t180\t5\n",
        "Iowa ASOS",
        [180],
        "mph",
    ),
    "dwd": (DWD, "DWD", [360, "variable", "missing", "calm"], "m/s"),
    "dwd, as downloaded": (
        zipped({"Metadaten.txt": "Stations_id;Hoehe\n3;202\n", "a.html": "<html>", "produkt": DWD}),
        "DWD",
        [360, "variable", "missing", "calm"],
        "m/s",
    ),
    "dwd, ten minutes": (
        lines("STATIONS_ID;MESS_DATUM;  QN;FF_10;DD_10;eor\n", "3;200102030400;1;{};{};eor", "5|0"),
        "DWD",
        [0],
        "m/s",
    ),
    "dwd, synoptic": (
        lines("STATIONS_ID;MESS_DATUM;QN_8;FF;DD;eor\n", "3;2001020304;1;{};{};eor", "5|0", "0|0"),
        "DWD",
        ["variable", "calm"],
        "m/s",
    ),
    "dwd, 32 points": (
        "STATIONS_ID;MESS_DATUM;QN_4;DK_TER;FK_TER;eor\n1;2001020304;5;24;5;eor\n",
        "DWD",
        [270],
        "Beaufort",
    ),
    "knmi": (
        lines(
            "# STN   LON(east)  LAT(north)\n# 260   5.180   52.100\n"
            "DD = Wind direction (360=north, 90=east, 180=south, 270=west, 0=calm, 990=variable)\n"
            "\n# STN,YYYYMMDD,   HH,   DD,   FH,   FF\n#\n",
            "  260,20010203,    4,{:>5},   70,{:>5}",
            *("300|50", "0|0", "990|10", "|"),
        ),
        "KNMI",
        [300, "calm", "variable", "missing"],
        "m/s",
    ),
    "epw": (
        lines(
            "LOCATION,Town,-,X,TMY,1,45.0,8.0,1,250\nDESIGN CONDITIONS,1" + ",2.5" * 60 + "\n"
            "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n",
            "2001,2,3,4,60,?9?9" + ",1" * 14 + ",{},{}" + ",99" * 13,
            *("257|5.0", "999|999", "40|0"),
        ),
        "EnergyPlus EPW",
        [257, "missing", "calm"],
        "m/s",
    ),
    "tmy3": (
        lines(
            '723170,"TOWN",NC,-5.0,36.1,-79.9,273\n'
            "Date (MM/DD/YYYY),Time (HH:MM),Wdir (degrees),Wdir source,Wspd (m/s)\n",
            "02/03/2001,04:00,{},A,{}",
            *("200|5.0", "0|0.0", "-9900|-9900"),
        ),
        "NREL TMY3",
        [200, "calm", "missing"],
        "m/s",
    ),
    "toa5": (
        lines(
            '"TOA5","mast","CR1000","1","CR1000.Std.16","CPU:a.CR1","6","Table1"\n'
            '"TIMESTAMP","RECORD","WS_ms_Max","WS_ms_S_WVT","WindDir_D1_WVT","WindDir_SD1_WVT"\n'
            '"TS","RN","meters/second","meters/second","Deg","Deg"\n"","","Max","WVc","WVc","WVc"\n',
            '"2001-02-03 04:00:00",1,9,{},{},12',
            *('"NAN"|"NAN"', "5|2.5", "0|0", "1|-7999"),
        ),
        "Campbell TOA5",
        ["missing", 2.5, "calm", "missing"],
        "m/s",
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_wind_formats(name):
    content, title, expected, unit = FILES[name]
    data = read(content)
    assert (data.format, data.kind, rows(data)) == (title, "wind", expected)
    assert (data.speed.dropna("row")[0], data.speed.units) == (5, unit)
    assert data.speed.max() < 10
    assert first_time(data) == "2001-02-03T04:00:00"


def test_asos_without_speeds_still_has_calms():
    assert rows(read("station,drct\nDSM,0.00\nDSM,360.00")) == ["calm", 360]


def test_epw_keywords_in_any_case():
    assert rows(read(FILES["epw"][0].title())) == FILES["epw"][2]


def test_knmi_daily():
    data = read("# STN,YYYYMMDD,DDVEC,FHVEC,   FG\n\n  260,20010203,  229,   63,   67\n")
    assert (rows(data), data.speed[0], first_time(data)) == ([229], 6.3, "2001-02-03T00:00:00")


def test_a_wind_calm_leaves_the_waves_alone():
    assert rows(read(FILES["ndbc"][0], column="MWD")) == [100] * 4


def test_a_provider_without_wind():
    with pytest.raises(cs.InputError, match="DWD file has no wind direction"):
        read("STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor\n3;2001020304;1;20.5;80;eor")


def test_providers_can_be_named_or_turned_off():
    assert read("DD,FF\n990,10\n10,50", format="knmi").speed[1] == 5
    assert read(FILES["asos"][0], format="table").format == "CSV"


TRACKS = """timestamp,location-long,location-lat,heading,visible,individual-local-identifier
2020-01-01 02:00:00.000,-179,0,,true,a
2020-01-01 01:00:00.000,179,0,,true,a
2020-01-01 01:00:00.000,0,60,,true,b
2020-01-01 02:30:00.000,50,50,,false,a
2020-01-01 03:00:00.000,-179,-1,,true,a
2020-01-01 04:00:00.000,-179,-1,,true,a
2020-01-01 02:00:00.000,90,60,,true,b
2020-01-01 01:00:00.000,5,5,33,true,c
2020-01-01 02:00:00.000,6,6,,true,c
2020-01-01 03:00:00.000,7,7,-44,true,c
"""


@pytest.mark.parametrize("dash", "-_.")
def test_movebank_bearings_follow_each_animal_in_time(dash):
    header, body = TRACKS.split("\n", 1)
    data = read(f"{header.replace('-', dash)}\n{body}")
    # From 60° N across 90° of longitude, the great circle leaves at atan(1 / sin 60°).
    assert rows(data) == [180, 90, 49.1066, *["missing"] * 4, 33, "missing", -44]
    assert "2 animal(s) have no recorded heading" in data.guesses


def test_movebank_without_a_heading_column():
    text = "timestamp,location_long,location_lat\n2020-01-01 01:00,5,5\n2020-01-01 02:00,5,6"
    assert rows(read(text)) == [0, "missing"]
