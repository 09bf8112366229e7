using System.Numerics;
using Hil.Association.Estimation;
using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Association.Rules;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Association.Studies;

/// <summary>
/// What real hardware and real flight cost. A decision is made on what is believed, and judged on what is true.
/// </summary>
internal static class ImpairmentStudies
{
    private const string Unaware = "joint, unaware";

    /// <summary>
    /// The conditions of the direction sweep: the error left by calibration, and the least length of the pilots.
    /// </summary>
    private const double SweepModelError = 0.01;
    private const int PilotLength = 128;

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
        RateSweep.Of(
            "captures",
            "Rate without a flight plan",
            new("captures", "Captures at each AP"),
            [4, 5, 6, 8, 12],
            Captures
        ) with
        {
            DefaultDraws = 20,
        },
        new(
            "flight",
            "Rate while the patterns are held",
            new("held_share", "Share of the interval flown"),
            [StudyAxis.MinRate, StudyAxis.MeanRate],
            Flight
        )
        {
            DefaultDraws = 30,
            Shape = StudyShape.Curves,
        },
    ];

    private static (string, IReadOnlyList<double>)[] Levels(StudyDraw draw, double levels)
    {
        HallState With(int? count) =>
            HallState.FromModel(draw.Scenario.WithSurfaces(surface => surface.WithLevels(count)));
        var hall = With((int)levels);
        var free = draw.Decide(
            draw.Hall.Aps.All(ap => ap.Response.Surface.Levels is null) ? draw.Hall : With(null),
            draw.JointOptions
        );
        var rounded = free with
        {
            Drives = [.. free.Drives.Select(drives => Pattern.Quantise(drives, (int)levels).ToDrives((int)levels))],
        };
        return
        [
            (StudyDraw.PaperSeries, draw.Decide(hall, draw.PaperOptions).Rates),
            (StudyDraw.JointSeries, draw.Decide(hall, draw.JointOptions).Rates),
            (Unaware, UplinkRates.Of(hall, rounded)),
        ];
    }

    private static (string, IReadOnlyList<double>)[] FeederLoss(StudyDraw draw, double dbPerCm) =>
        Compare(
            draw,
            WithResponses(draw, (response, _) =>
                response with
                {
                    Feeder =
                    [
                        .. response.Feeder.Select(
                            (g, n) => g * Math.Pow(10, -dbPerCm * 100 * response.Surface.FeedDistance[n] / 20)
                        ),
                    ],
                }
            )
        );

    // The paper's fixed matrix. It falls with the square of the distance, over two rings of neighbours.
    private static (string, IReadOnlyList<double>)[] Coupling(StudyDraw draw, double nearest) =>
        Compare(draw, WithResponses(draw, (response, l) =>
            {
                var phase = draw.Random("coupling", l).NextUniform(0, 2 * Math.PI);
                var perPitch = response.Surface.Wavenumber * response.Surface.Layout.Spacing;
                Complex At(double pitches) =>
                    Complex.FromPolarCoordinates(nearest / (pitches * pitches), phase - (perPitch * pitches));
                return response with
                {
                    Coupling = NeighbourCoupling.Create(response.Surface, CouplingKind.Fixed, 2, At),
                };
            }));

    private static (string, IReadOnlyList<double>)[] CalibrationError(StudyDraw draw, double percent) =>
        Compare(
            draw,
            WithErrors(draw, percent / 100),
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

    private static IEnumerable<(string, IReadOnlyList<double>)> Captures(StudyDraw draw, double count)
    {
        var truth = WithErrors(draw, SweepModelError);
        var streams = draw.Hall.Streams;
        ChannelReading[] Read(int l)
        {
            var model = new ApModel(truth.Aps[l], streams);
            var random = draw.Random("captures", l);
            return
            [
                .. ArrivalEstimator
                    .Sweep(draw.Hall.Aps[l].Response, (int)count)
                    .Select(pattern =>
                    {
                        var sounding = model.Sound(model.State.Response.Weights(pattern));
                        var phase = ComplexMath.Phasor(random.NextUniform(0, 2 * Math.PI));
                        var variance =
                            sounding.NoiseWatts
                            / (Math.Max(PilotLength, streams.StreamCount) * streams.Watts.Average());
                        return new ChannelReading(
                            pattern,
                            [
                                .. sounding.Channels.Select(channel =>
                                    (channel * phase) + random.NextComplexGaussian(variance)
                                ),
                            ],
                            variance
                        );
                    }),
            ];
        }

        HallState Believed(Func<ApState, ChannelReading[], ArrivalFit> estimate) =>
            draw.Hall with
            {
                Aps =
                [
                    .. draw.Hall.Aps.Select(
                        (ap, l) =>
                            ap with
                            {
                                Arrivals = estimate(ap, Read(l)).Arrivals,
                                Uncertainty = SweepModelError,
                                Probes = [],
                                Fields = [],
                            }
                    ),
                ],
            };
        var located = Believed(
            (ap, readings) =>
                ArrivalEstimator.Locate(ap.Response, readings, Coherence.WithinCapture, draw.CancellationToken)
        );
        var planned = Believed(
            (ap, readings) => ArrivalEstimator.Amplitudes(ap.Response, readings, Coherence.WithinCapture, ap.Arrivals)
        );
        return from method in new[]
            {
                (Name: StudyDraw.PaperSeries, Options: draw.PaperOptions),
                (Name: StudyDraw.JointSeries, Options: draw.JointOptions),
            }
               from belief in new[] { (Name: "", Hall: located), (Name: ", flight plan", Hall: planned) }
               select (
                   method.Name + belief.Name,
                   (IReadOnlyList<double>)UplinkRates.Of(truth, draw.Decide(belief.Hall, method.Options))
               );
    }

    private static IEnumerable<StudySample> Flight(StudyDraw draw)
    {
        var interval = draw.Scenario.StartOf(1);
        Decision For(int moments) =>
            draw.Decide(
                HallState.FromModel(
                    draw.Scenario,
                    default,
                    Enumerable.Range(1, moments - 1).Select(i => interval * i / (moments - 1))
                ),
                draw.JointOptions
            );
        (string Name, Decision Decision)[] methods =
        [
            (StudyDraw.PaperSeries, draw.Decide(draw.Hall, draw.PaperOptions)),
            ("joint, 3 moments", For(3)),
            (Unaware, draw.Decide(draw.Hall, draw.JointOptions)),
            ("joint, 5 moments", For(5)),
        ];
        return from step in Enumerable.Range(0, 25)
               let hall = HallState.FromModel(draw.Scenario, interval * step / 24)
               from method in methods
               from sample in RateSweep.MinAndMean(method.Name, step / 24.0, UplinkRates.Of(hall, method.Decision))
               select sample;
    }

    /// <param name="believed">What is known of the impairment; by default all of it.</param>
    private static (string, IReadOnlyList<double>)[] Compare(StudyDraw draw, HallState truth, HallState? believed = null) =>
        [
            (StudyDraw.PaperSeries, UplinkRates.Of(truth, draw.Decide(believed ?? truth, draw.PaperOptions))),
            (StudyDraw.JointSeries, UplinkRates.Of(truth, draw.Decide(believed ?? truth, draw.JointOptions))),
            (Unaware, UplinkRates.Of(truth, draw.Decide(draw.Hall, draw.JointOptions))),
        ];

    private static HallState WithErrors(StudyDraw draw, double rms) => WithResponses(draw, (response, l) =>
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
