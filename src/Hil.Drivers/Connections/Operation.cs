namespace Hil.Drivers.Connections;

/// <summary>Describes one exchange with a device, during which nothing else uses the link.</summary>
/// <param name="Description">Completes "failed while ...".</param>
/// <param name="Duration">What the sweep, move or transfer itself takes, on top of the timeout.</param>
/// <param name="Idempotent">Doing it twice is as good as doing it once, so it is tried again after a fault.</param>
internal readonly record struct Operation(string Description, TimeSpan Duration = default, bool Idempotent = true);
