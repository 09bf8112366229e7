namespace Hil.Drivers.Receivers;

/// <summary>
/// One item of a profile's set-up: a command, or the headers of settings to save before the commands that follow.
/// </summary>
internal sealed record SetUpStep(string? Command, string[] Saves);
