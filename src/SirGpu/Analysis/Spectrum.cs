using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SirGpu.Analysis;

internal static class Spectrum
{
    /// <summary>The eigenvalues of a square matrix.</summary>
    public static Complex[] Of(Matrix<double> matrix)
    {
        double norm = matrix.InfinityNorm();
        if (!double.IsFinite(norm))
        {
            throw new JobFailedException("The model's rates overflow when differentiated. Use units that make its numbers smaller.");
        }

        if (norm == 0)
        {
            return new Complex[matrix.RowCount];
        }

        try
        {
            // A power of two keeps the entries exact and their squares finite.
            double scale = Math.ScaleB(1, Math.ILogB(norm));
            return [.. matrix.Map(entry => entry / scale).Evd(Symmetricity.Asymmetric).EigenValues.Select(value => value * scale)];
        }
        catch (NonConvergenceException error)
        {
            throw new JobFailedException("The eigenvalues of the model's Jacobian could not be found. Try slightly different parameters.", error);
        }
    }
}
