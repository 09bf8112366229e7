using System.Numerics;
using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Association.Rules;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Association.Studies;

/// <summary>
/// Studies of what imperfect hardware costs in rate. Each decision is made on what is known of the impairment, and
/// evaluated on the true hall.
/// </summary>
internal static class ImpairmentStudies
{
    /// <summary>Joint design that knows nothing of the impairment.</summary>
    public const string UnawareSeries = "joint, unaware";

    public static IReadOnlyList<Study> All { get; } =
    [
        RateSweep.Of(
            "levels",
            "Finite levels",
            new("levels", "Levels of each element", Logarithmic: true),
            [2, 4, 8, 16, 64, 256],
            Levels
        ),
        RateSweep.Of(
            "feeder-loss",
            "Feeder loss",
            new("loss_db_per_cm", "Added guided attenuation (dB/cm)"),
            [0, 0.1, 0.25, 0.5, 1, 2, 4],
            FeederLoss
        ),
        RateSweep.Of(
            "coupling",
            "Mutual coupling",
            new("coupling", "Coupling between neighbours, |K|"),
            [0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2],
            Coupling
        ),
        RateSweep.Of(
            "calibration-error",
            "Calibration error",
            new("error_percent", "Error of the element coefficients (%)", Logarithmic: true),
            [0.1, 0.3, 1, 3, 10, 30],
            CalibrationError
        ),
        RateSweep.Of(
            "rf-quality",
            "RF-chain quality",
            new("quality", "RF-chain quality factor"),
            [0.7, 0.8, 0.9, 0.95, 0.99, 1],
            Quality
        ),
        RateSweep.Of(
            "probe",
            "Probing patterns when off elements leak",
            new("off_amplitude", "Amplitude of an off element"),
            [0, 0.05, 0.1, 0.15, 0.2, 0.3],
            Probes
        ) with
        {
            DefaultDraws = 100,
        },
        CaptureCountStudy.Study,
        HeldPatternStudy.Study,
    ];

    private static (string, IReadOnlyList<double>)[] Levels(StudyDraw draw, double levels)
    {
        HallState With(int? count) =>
            HallState.FromModel(draw.Scenario.WithSurfaces(surface => surface.WithLevels(count)));
        var hall = With((int)levels);
        var isContinuous = draw.Hall.Aps.All(ap => ap.Response.Surface.Levels is null);
        var continuous = draw.Decide(isContinuous ? draw.Hall : With(null), draw.JointOptions);
        var rounded = continuous with
        {
            Drives =
            [
                .. continuous.Drives.Select(drives => Pattern.Quantise(drives, (int)levels).ToDrives((int)levels)),
            ],
        };
        return
        [
            (StudyDraw.PaperSeries, draw.Decide(hall, draw.PaperOptions).Rates),
            (StudyDraw.JointSeries, draw.Decide(hall, draw.JointOptions).Rates),
            (UnawareSeries, UplinkRates.Of(hall, rounded)),
        ];
    }

    private static (string, IReadOnlyList<double>)[] FeederLoss(StudyDraw draw, double dbPerCm)
    {
        SurfaceResponse Attenuated(SurfaceResponse response, int _)
        {
            double GainDb(int n) => -dbPerCm * 100 * response.Surface.FeedDistance[n];
            return response with { Feeder = [.. response.Feeder.Select((g, n) => g * Math.Pow(10, GainDb(n) / 20))] };
        }

        return Compare(draw, WithResponses(draw, Attenuated));
    }

    // The paper's fixed matrix. It falls with the square of the distance, over two rings of neighbours.
    private static (string, IReadOnlyList<double>)[] Coupling(StudyDraw draw, double nearest)
    {
        SurfaceResponse Coupled(SurfaceResponse response, int ap)
        {
            var phase = draw.Random("coupling", ap).NextUniform(0, 2 * Math.PI);
            var radiansPerPitch = response.Surface.Wavenumber * response.Surface.Layout.Spacing;
            Complex At(double pitches) =>
                Complex.FromPolarCoordinates(nearest / (pitches * pitches), phase - (radiansPerPitch * pitches));
            return response with
            {
                Coupling = NeighbourCoupling.Create(response.Surface, CouplingKind.Fixed, rings: 2, At),
            };
        }

        return Compare(draw, WithResponses(draw, Coupled));
    }

    private static (string, IReadOnlyList<double>)[] CalibrationError(StudyDraw draw, double percent) =>
        Compare(
            draw,
            WithElementErrors(draw, percent / 100),
            WithAps(draw.Hall, ap => ap with { Uncertainty = percent / 100 })
        );

    private static (string, IReadOnlyList<double>)[] Quality(StudyDraw draw, double quality) =>
        Compare(draw, WithAps(draw.Hall, ap => ap with { Quality = quality, Probes = [] }));

    private static IEnumerable<(string, IReadOnlyList<double>)> Probes(StudyDraw draw, double leakage)
    {
        var curve = new LevelCurve([
            Complex.FromPolarCoordinates(leakage, draw.Random("leakage").NextUniform(0, 2 * Math.PI)),
            1,
        ]);
        var leaky = draw
            .Hall.Aps.Select(ap => ap.Response)
            .Distinct()
            .ToDictionary(
                response => response,
                response => response with { Curves = [.. response.Curves.Select(_ => curve)] }
            );
        var hall = WithResponses(draw, (response, _) => leaky[response]);
        var score = draw.PaperOptions with { Rule = AssociationRule.Score };
        (string Name, AssociationOptions Options)[] methods =
        [
            ("four elements", score with { Probe = ProbeKind.Paper }),
            ("all on", score with { Probe = ProbeKind.AllOn }),
            ("wide", score with { Probe = ProbeKind.Wide }),
            ("codebook", score with { Probe = ProbeKind.Codebook }),
            ("lsf, no probe", score with { Probe = ProbeKind.Paper, Rule = AssociationRule.Lsf }),
        ];
        return methods.Select(method => (method.Name, draw.Decide(hall, method.Options).Rates));
    }

    /// <param name="known">What is known of the impairment; by default all of it.</param>
    private static (string, IReadOnlyList<double>)[] Compare(
        StudyDraw draw,
        HallState truth,
        HallState? known = null
    ) =>
        [
            (StudyDraw.PaperSeries, UplinkRates.Of(truth, draw.Decide(known ?? truth, draw.PaperOptions))),
            (StudyDraw.JointSeries, UplinkRates.Of(truth, draw.Decide(known ?? truth, draw.JointOptions))),
            (UnawareSeries, UplinkRates.Of(truth, draw.Decide(draw.Hall, draw.JointOptions))),
        ];

    /// <summary>The draw's hall with a Gaussian error of this rms relative size on every feeder coefficient.</summary>
    public static HallState WithElementErrors(StudyDraw draw, double rms) => WithResponses(draw, (response, l) =>
        {
            var random = draw.Random("element errors", l);
            return response with
            {
                Feeder = [.. response.Feeder.Select(g => g * (1 + (rms * random.NextComplexGaussian())))],
            };
        });

    private static HallState WithResponses(StudyDraw draw, Func<SurfaceResponse, int, SurfaceResponse> change) =>
        draw.Hall with
        {
            Aps = [.. draw.Hall.Aps.Select((ap, l) => ap with { Response = change(ap.Response, l), Probes = [] })],
        };

    private static HallState WithAps(HallState hall, Func<ApState, ApState> change) =>
        hall with
        {
            Aps = [.. hall.Aps.Select(change)],
        };
}
