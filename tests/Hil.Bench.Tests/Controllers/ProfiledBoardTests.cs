using Hil.Bench.Tests.Procedures;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.SimulatedDevices.Receivers;

namespace Hil.Bench.Tests.Controllers;

public class ProfiledBoardTests
{
    private const string NinetySix = "columns = 12\nrows = 8\nlevels = 2";

    private static readonly Dictionary<string, (Func<TestBoard> Create, string Surface)> Boards = new()
    {
        ["openris"] = (() => new OpenRisBoard(), "columns = 16\nrows = 32\nlevels = 2"),
        ["irs-testbed-uofg"] = (() => new GlasgowBoard(), "columns = 16\nrows = 12\nlevels = 8"),
        ["metasurface-control"] = (() => new RawBoard(), NinetySix),
        ["metasurface-control-list"] = (() => new ListSketchBoard(), NinetySix),
        ["open-source-ris"] = (() => new HexLineBoard(), "columns = 16\nrows = 16\nlevels = 2"),
    };

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("openris", "tcp")]
    [InlineData("irs-testbed-uofg", "tcp")]
    [InlineData("metasurface-control", "serial")]
    [InlineData("metasurface-control", "udp")]
    [InlineData("metasurface-control-list", "serial")]
    [InlineData("open-source-ris", "tcp")]
    public async Task A_calibration_and_a_run_complete_and_end_safe(string name, string link)
    {
        var board = Boards[name].Create();
        await using var lab = await BoardBench.StartAsync(board, link, BoardBench.Profile(name), Boards[name].Surface);

        var calibration = await lab.Bench.CalibrateAsync();
        var run = await lab.Bench.RunAsync();

        Assert.InRange(lab.ErrorDb(calibration), double.NegativeInfinity, -30);
        var interval = Assert.Single(run.Intervals());
        Assert.All(interval.MeasuredRates.Zip(lab.Bench.TrueRates(run, interval, lab.Twins)), pair =>
            Assert.Equal(pair.Second, pair.First, 0.02 * pair.Second)
        );
        Assert.Equal(0, board.Strangers);
        Assert.Equal(Pattern.Uniform(board.Pattern.Count, 0), board.Pattern);
        Assert.Null(((SimulatedReceiver)lab.Twins.Servers["ap0.receiver"].Device).SourcePower);
        var warning = Assert.Single(calibration.Notes(), note =>
            note.IsWarning && note.Text.Contains("ap0.controller", StringComparison.Ordinal)
        );
        Assert.Contains(
            name == "open-source-ris" ? "no watchdog" : "cannot confirm a pattern",
            warning.Text,
            StringComparison.Ordinal
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_board_that_never_answers_gets_time_for_each_frame()
    {
        var board = new SilentHexBoard();
        await using var lab = await BoardBench.StartAsync(
            board,
            "udp",
            "frame = '{levels}'\nencoding = 'hex'\nacknowledgement = ''",
            "columns = 8\nrows = 8\nlevels = 2"
        );

        var calibration = await lab.Bench.CalibrateAsync();
        await lab.Bench.RunAsync();

        Assert.InRange(lab.ErrorDb(calibration), double.NegativeInfinity, -25);
        Assert.Equal(0, board.Strangers);
        await Eventually.TrueAsync(() => board.Pattern.Equals(Pattern.Uniform(64, 0)));
        Assert.Contains(calibration.Notes(), note =>
            note.Text.Contains("a lost, late or damaged frame", StringComparison.Ordinal)
        );
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("frozen", "keysight-pna", 150)]
    [InlineData("shifted", "keysight-pna", 150)]
    [InlineData("shifted", "keysight-pna", 140)]
    [InlineData("behind", "keysight-pna", 0)]
    [InlineData("frozen", "rs-nrp", 150)]
    [InlineData("shifted", "rs-nrp", 150)]
    public async Task Reference_patterns_stop_a_board_that_acknowledges_and_latches_wrongly(
        string fault,
        string receiver,
        int firstFrame
    )
    {
        var board = new RawBoard();
        await using var lab = await BoardBench.StartAsync(
            board,
            "tcp",
            BoardBench.Profile("metasurface-control"),
            NinetySix,
            receiver
        );
        var previous = Pattern.Uniform(96, 0);
        board.Fault = (frame, sent) =>
            fault switch
            {
                "behind" => Interlocked.Exchange(ref previous, sent),
                _ when frame < firstFrame => sent,
                "shifted" => new Pattern([.. sent.Levels[8..], .. sent.Levels[..8]]),
                _ => null,
            };

        var failure = await Assert.ThrowsAsync<DeviceException>(() =>
            lab.Bench.RunAsync(Lab.Asking("measure", patterns: lab.Bench.RandomPatterns(600)))
        );

        Assert.StartsWith(
            "ap0.controller: its reference patterns no longer give",
            failure.Message,
            StringComparison.Ordinal
        );
        var truth = lab.Twins.Stations[0].Surface.Truth;
        var kept = Lab.Rows(lab.Bench.Store.Get("latest"));
        var gains = kept.Select(row => row.Value.Magnitude / truth.Predict(row.Pattern, Direction.Broadside).Magnitude)
            .ToArray();
        Assert.All(gains, gain => Assert.Equal(1, gain / gains[0], 0.2));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("keysight-pna", "receiver_noise = '-45 dBm'")]
    [InlineData("rs-nrp", "receiver_noise = '-45 dBm'")]
    [InlineData("keysight-pna", "drift_deg = 30\ndrift_db = 2")]
    public async Task Noise_and_drift_do_not_stop_a_sound_board(string receiver, string simulation)
    {
        await using var lab = await BoardBench.StartAsync(
            new RawBoard(),
            "tcp",
            BoardBench.Profile("metasurface-control"),
            NinetySix,
            receiver,
            simulation
        );

        var run = await lab.Bench.RunAsync(Lab.Asking("measure", patterns: lab.Bench.RandomPatterns(2500)));

        Assert.Equal(2500, Lab.Rows(run).Length);
    }

    [Fact]
    public async Task Single_lost_frames_are_outliers_of_the_calibration()
    {
        var board = new RawBoard { Fault = (frame, sent) => frame % 97 == 0 ? null : sent };
        await using var lab = await BoardBench.StartAsync(
            board,
            "tcp",
            BoardBench.Profile("metasurface-control"),
            NinetySix,
            simulation: "receiver_noise = '-100 dBm'"
        );

        var calibration = await lab.Bench.CalibrateAsync();

        Assert.InRange(lab.ErrorDb(calibration), double.NegativeInfinity, -30);
    }
}
