using System.Numerics;
using System.Text;
using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Tests.Measurements;

public sealed class MeasurementFileTests : IDisposable
{
    private const string Clean = "theta_deg,phi_deg,re,im,e0,e1\n30.5,-10,0,0.1,1,0\n";
    private static readonly Surface Pair = new PlainSurface(2, 1).Surface;
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Clean, "utf-8")]
    [InlineData(Clean, "utf-16")]
    [InlineData(
        "Messung vom 3. Mai, Fläche A\r\n\r\nTheta_Deg;PHI_DEG;Re;Im;E0;E1;\r\n;;;;;;\r\n30,5;-10;0;0,1;1,0;0,0;\r\n",
        "latin1"
    )]
    [InlineData(
        "e01\te00\tTheta (deg)\tPhi [deg]\tmag_db\tphase_deg\tcomment\n"
            + "0\t1.0\t30.5\t\u221210\t-20\t90\tfirst, of many\n",
        "utf-8"
    )]
    [InlineData("theta_deg,phi_deg,re,im,e0,e1\n\"30,5\",-10,0,\"0,1\",TRUE,FALSE\n", "utf-8")]
    [InlineData("# theta_deg phi_deg re im e0 e1\n3.05e+01 -1.0e+01 0.0e+00 1.0e-01 1.0e+00 0.0e+00\n", "utf-8")]
    [InlineData("theta_deg,phi_deg,re,im,e0,e1,note\n30.5,-10,0,0.1,1,0,\"first run,\nsecond line\"\n", "utf-8")]
    [InlineData("theta,phi,re,im,e0,e1\n(deg),°,V,V,-,-\n30.5,-10,0,0.1,1,0\n", "utf-8")]
    [InlineData("name,theta_deg,phi_deg,re,im,e0,e1,note\n#2 left,30.5,-10,0,0.1,1,0,ok\n", "utf-8")]
    [InlineData("# taken on the roof\n" + Clean + "# the end\n", "utf-8")]
    public void Reads_a_file_however_it_was_saved(string text, string encoding)
    {
        File.WriteAllText(_folder.PathOf("m.csv"), text, Encoding.GetEncoding(encoding));

        var reading = Assert.Single(MeasurementFile.Read(_folder.PathOf("m.csv"), Pair).Readings);

        Assert.Equal((new Pattern([1, 0]), Direction.FromDegrees(30.5, -10)), (reading.Pattern, reading.Direction));
        Assert.InRange((reading.Value - new Complex(0, 0.1)).Magnitude, 0, 1e-15);
    }

    [Theory]
    [InlineData("re,im,e0,e1\n1,,1,0", "line 2: im is missing; it must be a number")]
    [InlineData("re,im,e0,e1\n1,2,1", "line 2: e1 is missing; it must be a whole level from 0 to 1")]
    [InlineData("re,im,e0,e1\n1,NaN,1,0", "line 2: im is \"NaN\"")]
    [InlineData("re,im,e0,e1\n1,5,2,5,1,0", "line 2: the row has 6 cells and the header 4")]
    [InlineData(
        "re;im;e0;e1\n1,5;1.250;1;0",
        "line 2: im is \"1.250\"; it must be written with ',' as its decimal mark"
    )]
    [InlineData(
        "re,im,e1,e2\n1,2,1,0",
        "line 1: there are 2 level columns and no e0; a surface of 2 x 1 elements needs e0 to e1"
    )]
    [InlineData("re,im,RE,e0,e1\n1,2,3,1,0", "line 1: the column re is given twice")]
    [InlineData("re,e0,e1\n1,1,0", "line 1: there is a column re but no im")]
    [InlineData("level,e0,e1\n1,1,0", "line 1: no columns hold the reading")]
    [InlineData("freq_ghz,re,im,e0,e1\n12,1,2,1,0", "the column \"freq_ghz\" is not a known one; name it frequency_hz")]
    [InlineData("mag_db,phase_rad,e0,e1\n1,2,1,0", "the column \"phase_rad\" is not a known one; name it phase_deg")]
    [InlineData("frequency_hz,re,im,e0,e1\n12,1,2,1,0", "frequency_hz is \"12\"; it must be from")]
    [InlineData("theta_deg,re,im,e0,e1\n120,1,2,1,0", "theta_deg is \"120\"; it must be from -90 to 90")]
    [InlineData("re,im,e0,e1,note\n1,2,1,0,ok\n#N/A,2,1,0,ok", "line 3: re is \"#N/A\"")]
    [InlineData("re,im,e0,e1\n1,2,1,0\n#WERT!,#WERT!,#WERT!,#WERT!", "line 3: e0 is \"#WERT!\"")]
    [InlineData("re,im,e0,e1\n1,2,1,0\n####,2,1,0", "line 3: re is \"####\"")]
    [InlineData("re,im,e0,e1,note\n1,2,1,0,\"open\n3,4,0,1,x\n5,6,1,1,5\"", "line 2: the quote that opens")]
    [InlineData("Turntable angle,re,im,e0,e1\n5,1,2,1,0", "the column \"Turntable angle\" looks like an angle")]
    [InlineData("theta_deg,re,im,e0,e1\nrad,,,,\n1,1,2,1,0", "line 2: the unit of theta_deg is \"rad\"")]
    [InlineData("distance_mm,re,im,e0,e1\n350,1,2,1,0", "name it distance_m")]
    [InlineData("re,im,e0,e1\n", "no rows follow the header")]
    [InlineData("1,2,1,0\n", "no header row was found")]
    public void Refuses_with_the_place_and_the_cause(string text, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => MeasurementFile.Read(_folder.Write("m.csv", text), Pair)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Power_is_read_as_a_magnitude_and_other_columns_get_a_note()
    {
        var set = MeasurementFile.Read(_folder.Write("m.csv", "time,power_dbm,e0,e1\n12:00,20,0,1\n"), Pair);

        Assert.Equal((false, new Complex(10, 0)), (set.HasPhase, set.Readings[0].Value));
        Assert.EndsWith("these columns are ignored: \"time\".", Assert.Single(set.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void What_is_written_reads_back_exactly()
    {
        var truth = new PlainSurface(3, 2, levels: 65_536);
        var readings = truth
            .Measure(20, truth.RandomDirections(4))
            .Readings.Select((r, i) => r with { PhaseGroup = i / 5, Frequency = Frequency.FromHertz(1.23456789e10) })
            .ToArray();

        MeasurementFile.Write(_folder.PathOf("m.csv"), new MeasurementSet(readings, true));

        Assert.Equal(readings, MeasurementFile.Read(_folder.PathOf("m.csv"), truth.Surface).Readings);
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_and_never_crashes()
    {
        var random = SeededRandom.Create(1, "damage");

        var faults = Enumerable
            .Range(0, 400)
            .Select(_ =>
                Record.Exception(() => MeasurementFile.Read(_folder.Write("m.csv", Damage.Of(Clean, random)), Pair))
            )
            .OfType<Exception>()
            .ToArray();

        Assert.NotEmpty(faults);
        Assert.All(faults, fault => Assert.IsType<InputException>(fault));
    }

    [Fact]
    public void Azimuth_elevation_and_distance_are_read_and_a_row_that_is_commented_out_is_named()
    {
        var set = MeasurementFile.Read(
            _folder.Write("m.csv", "Az (deg),El (deg),distance_m,re,im,e0,e1\n#1,2,3,4,5,0,1\n30,45,0.35,1,0,0,1\n"),
            Pair
        );

        var reading = Assert.Single(set.Readings);
        Assert.Equal(Math.Sqrt(0.5) / 2, reading.Direction.U, 1e-12);
        Assert.Equal(Math.Sqrt(0.5), reading.Direction.V, 1e-12);
        Assert.Equal((TableMount.AzimuthElevation, 0.35), (set.Mount, reading.Distance.Value.Meters));
        Assert.EndsWith("left out: line 2.", Assert.Single(set.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "!CSV A.01.01\n!Date: Monday, May 3\n\nBEGIN CH1_DATA\n"
            + "Freq(Hz),S43(DB),S43(DEG)\n11e9,0,0\n11991698320,-20,90\nEND\n"
    )]
    [InlineData(
        "BEGIN CH1_DATA\nFreq(GHz),S11(REAL),S11(IMAG),S21(REAL),S21(IMAG)\n11,9,9,9,9\n11.9917,9,9,0,0.1\nEND\n"
    )]
    [InlineData("# Version 1.00\nfreq[Hz];re:Trc1_S21;im:Trc1_S21;\n1.1E+010;9;9;\n1.19917E+010;0;1.0E-001;\n")]
    [InlineData(
        "CITIFILE A.01.00\nNAME DATA\nVAR FREQ MAG 2\nDATA S[1,1] RI\n"
            + "DATA S[2,1] DBANGLE\nSEG_LIST_BEGIN\nSEG 11e9 11991700000 2\n"
            + "SEG_LIST_END\nBEGIN\n9,9\n9,9\nEND\nBEGIN\n0,0\n-20,90\nEND\n"
    )]
    [InlineData(
        "CITIFILE A.01.01\n#NA VERSION\nVAR Freq MAG 1\nDATA S[2,1] RI\n"
            + "VAR_LIST_BEGIN\n11991700000\nVAR_LIST_END\nBEGIN\n0, 1E-1\nEND\n"
    )]
    public void An_analysers_own_export_is_read_from_a_list_and_a_damaged_one_never_crashes(string text)
    {
        var list = _folder.Write("list.txt", "file,e0,e1\nsweep.dat,1,0\n");
        MeasurementSet Read(string saved)
        {
            _folder.Write("sweep.dat", saved);
            return MeasurementFile.Read(list, Pair);
        }

        Assert.InRange((Assert.Single(Read(text).Readings).Value - new Complex(0, 0.1)).Magnitude, 0, 1e-12);
        var random = SeededRandom.Create(1, "damage");
        var faults = Enumerable
            .Range(0, 150)
            .Select(_ => Record.Exception(() => Read(Damage.Of(text, random))))
            .OfType<Exception>();
        Assert.All(faults, fault => Assert.IsType<InputException>(fault));
    }

    [Fact]
    public void An_MDIF_file_is_named()
    {
        _folder.Write("sweep.dat", "VAR power = 0\nBEGIN ACDATA\n# GHz S RI R 50\nEND\n");

        var refusal = Assert.Throws<InputException>(() =>
            MeasurementFile.Read(_folder.Write("list.txt", "file,e0,e1\nsweep.dat,1,0\n"), Pair)
        );

        Assert.Contains("this is an MDIF file", refusal.Message, StringComparison.Ordinal);
    }
}
